// The form that calls a method, and shows the same request as a curl line.
const MOST_SHOWN = 256 * 1024;
const JSON_TOKEN = /"(?:[^"\\]|\\.)*"|\{\s*\}|\[\s*\]|[{}[\],:]|[^\s"{}[\],:]+/g;

function isJson(text) {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

// These work on the text, as parsing would round 64-bit integers.
const compact = (text) => (isJson(text) ? text.match(JSON_TOKEN).join('') : text);

function indent(text) {
  if (!isJson(text)) {
    return text;
  }
  let depth = 0;
  const newLine = (change) => `\n${'  '.repeat((depth += change))}`;
  const laidOut = text.match(JSON_TOKEN).map((token) => {
    if (token === '{' || token === '[') {
      return token + newLine(1);
    }
    if (token === '}' || token === ']') {
      return newLine(-1) + token;
    }
    return token === ',' ? token + newLine(0) : token === ':' ? ': ' : token;
  });
  return laidOut.join('');
}

const quoted = (word) => (/^[\w./:@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

function requestOf(form) {
  const { verb, path, headers, body } = form.elements;
  const method = verb.value.trim().toUpperCase();
  const request = {
    method,
    url: new URL(form.dataset.root, location.href).href + path.value.trim().replace(/^\/+/, ''),
    headers: [...headers.value.matchAll(/^\s*([^:\s]+)\s*:(.*)$/gm)].map(([, name, value]) => [
      name,
      value.trim(),
    ]),
    body: body.value && method !== 'GET' && method !== 'HEAD' ? compact(body.value) : undefined,
  };
  const typed = request.headers.some(([name]) => name.toLowerCase() === 'content-type');
  if (request.body && !typed && form.elements.route.selectedOptions[0].dataset.body) {
    request.headers.push(['Content-Type', 'application/json']);
  }
  return request;
}

function curlLine({ method, url, headers, body }) {
  const words = ['curl', ...(/[[\]{}]/.test(url) ? ['-g'] : [])];
  if (method !== (body ? 'POST' : 'GET')) {
    words.push(...(method === 'HEAD' ? ['-I'] : ['-X', method]));
  }
  words.push(...headers.flatMap(([name, value]) => ['-H', `${name}: ${value}`]));
  words.push(...(body ? ['--data-raw', body] : []), url);
  return words.map(quoted).join(' ');
}

/** Shows the body as it arrives, so that streams work. */
async function exchange(form, signal) {
  const { url, ...init } = requestOf(form);
  const { outcome } = form.elements;
  const answer = form.querySelector('#answer');
  const began = performance.now();
  answer.textContent = '';
  outcome.className = '';
  outcome.value = 'waiting…';
  const response = await fetch(url, { ...init, signal, cache: 'no-store' });
  const millis = Math.round(performance.now() - began);
  outcome.className = response.ok ? 'tag good' : 'tag bad';
  outcome.value = `${response.status} ${response.statusText} in ${millis} ms`;
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let text = '';
  for (let piece; reader && !(piece = await reader.read()).done; ) {
    text += piece.value;
    if (text.length > MOST_SHOWN) {
      answer.textContent = `${text.slice(0, MOST_SHOWN)}\n(The rest is not shown.)`;
      await reader.cancel();
      return;
    }
    answer.textContent = text;
  }
  answer.textContent = indent(text);
}

export function setUpCallForm(form, say) {
  const { route, verb, path, body, send, copy, outcome } = form.elements;
  const curl = form.querySelector('#curl');
  const showCurl = () => (curl.textContent = curlLine(requestOf(form)));
  const fillIn = () => {
    const sample = route.selectedOptions[0].dataset;
    [verb.value, path.value, body.value] = [sample.verb, sample.path, indent(sample.body)];
    showCurl();
  };
  let running;
  form.addEventListener('input', ({ target }) => (target === route ? fillIn() : showCurl()));
  form.addEventListener('submit', async (event) => {
    event.preventDefault();
    if (running) {
      running.abort();
      return;
    }
    running = new AbortController();
    send.textContent = 'Stop';
    try {
      await exchange(form, running.signal);
    } catch (error) {
      outcome.className = 'tag bad';
      outcome.value = running.signal.aborted ? 'stopped' : error.message;
    }
    running = undefined;
    send.textContent = 'Send';
  });
  copy.addEventListener('click', () => {
    // navigator.clipboard is absent on cleartext hosts other than localhost.
    getSelection().selectAllChildren(curl);
    if (document.execCommand('copy')) {
      getSelection().removeAllRanges();
      say('Copied.');
    }
  });
  fillIn();
}
