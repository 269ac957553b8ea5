// Lays out a flame graph, whose frames carry their depth, start and weight, and zooms it.
const ROW_HEIGHT = 20;

/** Frames of one library share a hue. */
function hueOf(name) {
  const library = name.split('.', 2).join('.');
  if (/^(java|jdk|sun)\./.test(name)) {
    return 42;
  }
  return 140 + ([...library].reduce((hash, c) => (hash * 31 + c.charCodeAt(0)) % 9973, 7) % 150);
}

export function setUpFlameGraph(section) {
  const graph = section.querySelector('.flame');
  const frames = [...graph.children].map((button) => {
    const [depth, start, weight] = button.dataset.box.split(' ').map(Number);
    return { button, depth, start, end: start + weight, name: button.title.split('\n')[0] };
  });
  const zoomTo = (focus) => {
    let rows = 0;
    for (const { button, depth, start, end } of frames) {
      const left = Math.max(start, focus.start);
      const right = Math.min(end, focus.end);
      button.hidden = right <= left;
      button.classList.toggle('caller', depth < focus.depth);
      button.style.left = `${(100 * (left - focus.start)) / (focus.end - focus.start)}%`;
      button.style.width = `${(100 * (right - left)) / (focus.end - focus.start)}%`;
      rows = button.hidden ? rows : Math.max(rows, depth + 1);
    }
    graph.style.height = `${rows * ROW_HEIGHT}px`;
  };
  for (const frame of frames) {
    frame.button.style.top = `${frame.depth * ROW_HEIGHT}px`;
    frame.button.style.setProperty('--hue', hueOf(frame.name));
    frame.button.addEventListener('click', () => zoomTo(frame));
  }
  section.querySelector('input').addEventListener('input', ({ target }) => {
    const wanted = target.value.trim().toLowerCase();
    for (const { button, name } of frames) {
      button.classList.toggle('found', wanted !== '' && name.toLowerCase().includes(wanted));
    }
  });
  zoomTo(frames[0]);
}
