"use strict";
(() => {
  const HEIGHT = 190;
  const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue("--" + name).trim();
  const compact = new Intl.NumberFormat("en", { notation: "compact" });
  const short = (value) => {
    const size = Math.abs(value);
    return size !== 0 && (size < 1e-4 || size >= 1e6) ? value.toExponential(1) : String(+value.toPrecision(6));
  };

  function rule(plot, stroke, dashes, x0, y0, x1, y1) {
    const context = plot.ctx;
    context.save();
    context.strokeStyle = stroke;
    context.lineWidth = devicePixelRatio;
    context.setLineDash(dashes);
    context.beginPath();
    context.moveTo(x0, y0);
    context.lineTo(x1, y1);
    context.stroke();
    context.restore();
  }

  // Early values are huge, so the axis is fitted to the later ones and to the level that matters.
  function span(columns, level) {
    const later = columns.flatMap((values) => values.slice(Math.floor(values.length / 8)));
    const known = later.concat(level).filter((value) => value !== null);
    if (known.length === 0) return [0, 1];
    const low = Math.min(...known);
    const high = Math.max(...known);
    const margin = (high - low) * 0.1 || Math.abs(high) * 0.1 || 1;
    return [low - margin, high + margin];
  }

  // An ordinary test learns most at the start, so its time is logarithmic. A monitor's is not.
  function timeAxis(chart) {
    const times = chart.columns[0];
    const [first, last] = [times[0], times[times.length - 1]];
    if (chart.endless) {
      const margin = (last - first) * 0.01 || 1;
      const precise = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 5 });
      return { place: (t) => t, limits: [first - margin, last + margin], values: (_, splits) => splits.map(precise.format) };
    }
    const limits = [Math.log10(first) - 0.05, Math.log10(last) + 0.05];
    const ticks = [];
    for (let power = 1; power <= 10 ** limits[1]; power *= 10) {
      for (const step of limits[1] - limits[0] > 2.5 ? [1] : [1, 2, 5]) ticks.push(Math.log10(power * step));
    }
    return {
      place: Math.log10,
      limits,
      splits: () => ticks.filter((tick) => tick >= limits[0] && tick <= limits[1]),
      values: (_, splits) => splits.map((tick) => compact.format(Math.round(10 ** tick))),
    };
  }

  function draw(box, chart, { columns, level, range, label = short, steps }) {
    const times = chart.columns[0];
    const { place, limits, ...ticks } = timeAxis(chart);
    const x = (plot, t) => plot.valToPos(Math.max(limits[0], place(t)), "x", true);
    const line = { stroke: colour("blue"), width: 2, points: { show: times.length < 3 } };
    const edge = { stroke: colour("pale-blue"), width: 1, points: { show: false } };
    const axis = { stroke: colour("quiet"), grid: { stroke: colour("rule"), width: 1 }, ticks: { stroke: colour("rule"), width: 1 } };
    const fill = (plot, name, from, to) => {
      plot.ctx.save();
      plot.ctx.fillStyle = colour(name);
      plot.ctx.fillRect(x(plot, from), plot.bbox.top, x(plot, to) - x(plot, from), plot.bbox.height);
      plot.ctx.restore();
    };
    const shade = (plot) => {
      fill(plot, "burn-in", 0, chart.burnIn);
      chart.episodes.forEach(({ since, resolvedAt }, index) =>
        fill(plot, "episode", since, resolvedAt || chart.episodes[index + 1]?.since || times[times.length - 1]));
    };
    const mark = (plot) => {
      const { left, top, width, height } = plot.bbox;
      const y = level === null ? null : plot.valToPos(level, "y", true);
      if (y !== null) rule(plot, colour("ink"), [4, 4], left, y, left + width, y);
      for (const { rejectedAt } of [chart, ...chart.episodes]) {
        if (rejectedAt) rule(plot, colour("red"), [], x(plot, rejectedAt), top, x(plot, rejectedAt), top + height);
      }
    };
    const options = {
      width: box.clientWidth || 340,
      height: HEIGHT,
      legend: { show: false },
      cursor: { show: false },
      scales: { x: { time: false, range: () => limits }, y: { range: () => range || span(columns, level) } },
      axes: [
        { ...axis, size: 28, ...ticks },
        { ...axis, size: 62, incrs: steps, values: (_, splits) => splits.map(label) },
      ],
      series: [{}, line, edge, edge].slice(0, columns.length + 1),
      bands: columns.length === 3 ? [{ series: [3, 2], fill: colour("interval") }] : [],
      hooks: { drawClear: [shade], draw: [mark] },
    };
    return new uPlot(options, [times.map(place), ...columns], box);
  }

  const drawn = new Map();

  function show(holder) {
    if (drawn.has(holder)) return;
    const chart = JSON.parse(holder.dataset.chart);
    const [, bound, p, ...average] = chart.columns;
    const boxes = [...holder.querySelectorAll("figure > div")];
    const plots = [{ columns: [bound], level: 0 }, ...(chart.endless ? [] : [pValues(p, chart.alpha)]), { columns: average, level: null }];
    drawn.set(holder, plots.map((plot, index) => draw(boxes[index], chart, plot)));
  }

  function pValues(p, alpha) {
    const logs = p.map((value) => (value === null ? null : Math.log10(value)));
    const level = Math.log10(alpha);
    const lowest = Math.min(level - 0.7, ...logs.filter((value) => value !== null));
    return {
      columns: [logs], level, range: [1.05 * lowest, -0.05 * lowest], steps: [1, 2, 5, 10, 20, 50, 100],
      label: (power) => (power >= -3 ? short(10 ** power) : "1e" + power),
    };
  }

  function hide(holder) {
    (drawn.get(holder) || []).forEach((plot) => plot.destroy());
    drawn.delete(holder);
  }

  // A long report keeps only the charts near the window, since canvases take much memory.
  const holders = () => [...document.querySelectorAll("[data-chart]")];
  const ALWAYS_DRAWN = 20;
  const watcher = new IntersectionObserver(
    (entries) => entries.forEach((entry) => (entry.isIntersecting ? show : hide)(entry.target)), { rootMargin: "1000px" });
  function drawAll() {
    watcher.disconnect();
    [...drawn.keys()].forEach(hide);
    holders().forEach((holder, index) => (index < ALWAYS_DRAWN ? show(holder) : watcher.observe(holder)));
  }
  drawAll();
  // The live page sends this when its sections or its colours have changed.
  addEventListener("redraw", drawAll);
  addEventListener("beforeprint", () => holders().forEach(show));
  addEventListener("resize", () => drawn.forEach((plots) => plots.forEach((plot) => {
    if (plot.root.parentNode.clientWidth !== plot.width) plot.setSize({ width: plot.root.parentNode.clientWidth, height: HEIGHT });
  })));
})();
