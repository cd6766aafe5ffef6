// The plots. Each takes methods that have a `name` and a `style`.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#332288", "#666666"];
const DASHES = ["solid", "dash", "dot"];

function styleOf(position) {
  const round = Math.floor(position / COLOURS.length);
  return { color: COLOURS[position % COLOURS.length], dash: DASHES[round % DASHES.length], width: 2 };
}

// Plotly reads tags and templates in its labels.
function label(text) {
  const letters = [...text];
  const short = letters.length > 44 ? [...letters.slice(0, 17), "…", ...letters.slice(-26)].join("") : text;
  return short.replace(/[&<>%$]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

function draw(id, traces, xaxis, yaxis, more = {}) {
  const axis = ({ title, ...rest }) =>
    ({ title: { text: title }, automargin: true, zeroline: false, exponentformat: "none", ...rest });
  const nothing = { text: "Nothing to show", xref: "paper", yref: "paper", showarrow: false };
  const layout = {
    xaxis: axis(xaxis),
    yaxis: axis(yaxis),
    height: 400,
    margin: { l: 50, r: 16, t: 28, b: 48 },
    font: { family: "system-ui, sans-serif" },
    showlegend: true,
    legend: { orientation: "h", yanchor: "bottom", y: 1.02 },
    annotations: traces.some((trace) => trace.x.length) ? [] : [nothing],
    ...more,
  };
  const modeBarButtons = [["toImage", "zoom2d", "pan2d", "resetScale2d"]];
  const toImageButtonOptions = { format: "svg", filename: id };
  const config = { responsive: true, displaylogo: false, modeBarButtons, toImageButtonOptions };
  return Plotly.react(id, traces, layout, config);
}

function steps(method, x, y, more = {}) {
  const [line, name] = [{ ...method.style, shape: "hv" }, label(method.name)];
  return { x, y, name, legendgroup: `of ${method.name}`, line, mode: x.length > 1 ? "lines" : "markers", ...more };
}

const logarithmic = { type: "log", dtick: "D2", exponentformat: "SI", minexponent: 4, tickformat: "~g" };

function drawProfile(id, methods, key, xaxis) {
  const last = Math.max(...methods.map((method) => method[key][0].at(-1) ?? -Infinity));
  const end = last + (Math.abs(last) / 20 || 1);
  const traces = methods.map((method) => {
    const [x, y] = method[key];
    return x.length ? steps(method, [x[0], ...x, end], [0, ...y, y.at(-1)]) : steps(method, [], []);
  });
  return draw(id, traces, xaxis, { title: "% of all runs", range: [-2, 102] });
}

function drawBoxes(id, methods, key, title) {
  const traces = methods.map((method, row) => ({
    type: "box",
    orientation: "h",
    x: method[key],
    y0: row,
    name: label(method.name),
    boxpoints: method[key].length <= 30 ? "all" : "outliers",
    pointpos: 0,
    hoverinfo: "x",
    marker: { color: method.style.color, size: 5 },
  }));
  const ticktext = methods.map((method) => `${label(method.name)} (${method[key].length}/${method.runs})`);
  const rows = { tickvals: [...methods.keys()], ticktext, range: [methods.length - 0.5, -0.5] };
  const height = Math.max(id === "costs" ? 400 : 160, 90 + 34 * methods.length);
  return draw(id, traces, { title }, rows, { showlegend: false, height });
}

function drawConvergence(methods, axis, log, known) {
  const traces = methods.flatMap((method) => {
    const [at, median, low, high] = method[axis];
    const x = log && axis === "evaluations" ? at.map((count) => Math.max(count, 1)) : at;
    if (!low) return [steps(method, x, median)];
    const whole = (values) => values.filter((_, point) => high[point] !== null);
    const edge = { line: { width: 0, shape: "hv" }, mode: "lines", showlegend: false, hoverinfo: "skip" };
    const band = { ...edge, fill: "tonexty", fillcolor: `${method.style.color}26` };
    const edges = [steps(method, whole(x), whole(low), edge), steps(method, whole(x), whole(high), band)];
    return [...edges, steps(method, x, median)];
  });
  const line = { color: "#666", width: 1, dash: "dot" };
  const level = { type: "line", xref: "paper", x0: 0, x1: 1, y0: known, y1: known, line };
  const shapes = known === null ? [] : [{ ...level, name: "best known", showlegend: true }];
  const xaxis = { title: axis, exponentformat: "SI", ...(log ? logarithmic : { type: "linear" }) };
  if (axis === "evaluations" && log) Object.assign(xaxis, { dtick: 1, tickformat: "~s" });
  return draw("convergence", traces, xaxis, { title: "best legal cost" }, { shapes });
}

function drawEarnings(neighborhoods) {
  const bars = [["gain", 2, COLOURS[0]], ["time", 3, "#aab2bd"]].map(([name, column, color]) => {
    const values = neighborhoods.map(([, counts]) => counts[column]);
    const total = values.reduce((sum, value) => sum + value, 0) || 1;
    const x = values.map((value) => (100 * value) / total);
    return { type: "bar", orientation: "h", name, x, y: [...x.keys()], marker: { color }, hoverinfo: "x+name" };
  });
  const ticktext = neighborhoods.map(([name]) => label(name));
  const rows = { tickvals: [...ticktext.keys()], ticktext, autorange: "reversed" };
  return draw("earned", bars, { title: "% of the total" }, rows, { height: 130 + 34 * ticktext.length });
}

function drawWeights(operators) {
  const traces = operators.map(([name, x, y], at) => ({ x, y, name: label(name), line: styleOf(at), mode: "lines" }));
  return draw("weights", traces, { title: "seconds" }, { title: "% of the draws", range: [-2, 102] });
}
