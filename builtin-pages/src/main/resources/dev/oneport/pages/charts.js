// Draws each figure.chart with uPlot, from the histories of the variables that its caption names.
const COLOURS = ['#3b7cf6', '#e8912d', '#a366e8', '#1fa88f'];
const FAILURE_COLOUR = '#e5484d';
const AXIS = {
  stroke: '#858e9c',
  font: '11px Helvetica, Arial, sans-serif',
  grid: { stroke: '#858e9c24', width: 1 },
  ticks: { show: false },
};
const HEIGHT = 150;
// Where each range lies in a history's 174 points, and what one point spans.
const RANGES = {
  Minute: { from: 114, to: 174, step: 's' },
  Hour: { from: 54, to: 114, step: 'min' },
  Day: { from: 30, to: 54, step: 'h' },
  Month: { from: 0, to: 30, step: 'd' },
};
const BYTES = [' B', ' KiB', ' MiB', ' GiB', ' TiB'];
const SCALES = {
  COUNT: [1000, ['', 'k', 'M', 'G']],
  PER_SECOND: [1000, ['/s', 'k/s', 'M/s']],
  MICROS: [1000, [' µs', ' ms', ' s']],
  SECONDS: [1000, [' s']],
  BYTES: [1024, BYTES],
  BYTES_PER_SECOND: [1024, BYTES.map((name) => `${name}/s`)],
  CORES: [1000, [' cores']],
};

const plots = new Map(); // A figure, to its plot.
let range = 'Minute';

function format(value, unit) {
  if (value === null || value === undefined) {
    return '–';
  }
  const [base, names] = SCALES[unit] ?? SCALES.COUNT;
  let scaled = value;
  let step = 0;
  for (; Math.abs(scaled) >= base && step < names.length - 1; step++) {
    scaled /= base;
  }
  return `${Number(scaled.toPrecision(3))}${names[step]}`;
}

const namesOf = (figure) => [...figure.querySelectorAll('[data-variable]')];
const percentile = (x) => `p${{ 100: 99.9, 101: 99.99 }[x] ?? x}`;
const ago = (x) => (x === 0 ? 'now' : `${x} ${RANGES[range].step}`);

/** Returns a figure's lines. One variable may give several, each with a label of its own. */
function linesOf(figure, histories) {
  return namesOf(figure).flatMap((name) => {
    const history = histories[name.dataset.variable] ?? [];
    return Array.isArray(history) ? history : [{ ...history, label: name.textContent }];
  });
}

function addLegend(figure, series) {
  const entry = document.createElement('span');
  entry.className = 'legend';
  entry.style.setProperty('--colour', series.stroke);
  const value = document.createElement('b');
  entry.append(`${series.label} `, value);
  figure.querySelector('figcaption').append(entry);
  return value;
}

function create(figure, lines, data, labelOf) {
  const { unit } = figure.dataset;
  const holder = figure.querySelector('.plot');
  const series = lines.map(({ label }, i) => {
    const stroke = label === 'failed' ? FAILURE_COLOUR : COLOURS[i % COLOURS.length];
    const fill = i === 0 ? `${stroke}22` : undefined;
    return { label, stroke, fill, width: 1.75, points: { show: false } };
  });
  const values = series.map((one) => addLegend(figure, one));
  const showValues = (plot) => {
    const at = plot.cursor.idx ?? plot.data[0].length - 1;
    values.forEach((value, i) => (value.textContent = format(plot.data[i + 1][at], unit)));
    const place = labelOf(plot.data[0][at]);
    holder.dataset.at = place === 'now' ? '' : place;
  };
  const options = {
    width: holder.clientWidth,
    height: HEIGHT,
    padding: [8, 18, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false } },
    scales: {
      x: { time: false },
      y: { range: (plot, min, max) => [Math.min(min, 0), max > 0 ? max * 1.1 : 1] },
    },
    axes: [
      { ...AXIS, size: 24, space: 56, incrs: [1, 2, 5, 10, 20, 30], values: (plot, xs) => xs.map(labelOf) },
      { ...AXIS, size: 62, values: (plot, ys) => ys.map((y) => format(y, unit)) },
    ],
    series: [{}, ...series],
    hooks: { setCursor: [showValues], draw: [showValues] },
  };
  return new uPlot(options, data, holder);
}

/** A history is zero until it begins. For the process's levels that is no reading, but a gap. */
function known(line, unit) {
  const ys = line.data.map(([, y]) => y);
  const first = ['BYTES', 'CORES', 'SECONDS'].includes(unit) ? ys.findIndex((y) => y !== 0) : 0;
  return ys.fill(null, 0, Math.max(first, 0));
}

function draw(figure, histories) {
  const lines = linesOf(figure, histories);
  if (lines.length === 0) {
    return;
  }
  const distribution = namesOf(figure)[0].dataset.variable.endsWith('_latency_cdf');
  const { from, to } = distribution ? { from: 0 } : RANGES[range];
  const ys = lines.map((line) => known(line, figure.dataset.unit).slice(from, to));
  const xs = ys[0].map((y, i) => (distribution ? i : i + 1 - ys[0].length));
  if (plots.has(figure)) {
    plots.get(figure).setData([xs, ...ys]);
  } else {
    const labelOf = distribution ? (i) => percentile(lines[0].data[i][0]) : ago;
    plots.set(figure, create(figure, lines, [xs, ...ys], labelOf));
    resized.observe(figure);
  }
}

const resized = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    const width = target.querySelector('.plot').clientWidth;
    plots.get(target)?.setSize({ width, height: HEIGHT });
  }
});

function isNearScreen(figure) {
  const { top, bottom } = figure.getBoundingClientRect();
  return bottom > -innerHeight && top < 2 * innerHeight;
}

/** Fetches the histories of the charts in and near view, in one request, and draws them. */
export async function drawCharts() {
  for (const [figure, plot] of plots) {
    if (!figure.isConnected) {
      resized.unobserve(figure);
      plot.destroy();
      plots.delete(figure);
    }
  }
  const figures = [...document.querySelectorAll('figure.chart')].filter(isNearScreen);
  if (figures.length > 0) {
    const names = figures.flatMap(namesOf).map((name) => name.dataset.variable);
    const url = `${document.body.dataset.root}vars?histories=${names.join(',')}`;
    const histories = await (await fetch(url, { signal: AbortSignal.timeout(15000) })).json();
    figures.filter((figure) => figure.isConnected).forEach((figure) => draw(figure, histories));
  }
}

function markRange() {
  for (const button of document.querySelectorAll('[data-range]')) {
    button.setAttribute('aria-pressed', button.dataset.range === range);
  }
}

markRange();
document.addEventListener('click', ({ target }) => {
  if (target.matches('[data-range]')) {
    range = target.dataset.range;
    markRange();
    drawCharts().catch(() => {}); // The next refresh says that the server is gone.
  }
});
