"use strict";
(() => {
  const HEIGHT = 190;
  const BLUE = "#0b5394";
  const compact = new Intl.NumberFormat("en", { notation: "compact" });
  const short = (value) => {
    const size = Math.abs(value);
    return size !== 0 && (size < 1e-4 || size >= 1e6) ? value.toExponential(1) : String(+value.toPrecision(6));
  };

  function rule(plot, colour, dashes, x0, y0, x1, y1) {
    const context = plot.ctx;
    context.save();
    context.strokeStyle = colour;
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

  function draw(box, chart, { columns, level, range, label = short, steps }) {
    const times = chart.columns[0];
    const limits = [Math.log10(times[0]) - 0.05, Math.log10(times[times.length - 1]) + 0.05];
    const ticks = [];
    for (let power = 1; power <= 10 ** limits[1]; power *= 10) {
      for (const step of limits[1] - limits[0] > 2.5 ? [1] : [1, 2, 5]) ticks.push(Math.log10(power * step));
    }
    const x = (plot, t) => plot.valToPos(Math.max(limits[0], Math.log10(t)), "x", true);
    const line = { stroke: BLUE, width: 2, points: { show: times.length < 3 } };
    const edge = { stroke: "#7fa8cf", width: 1, points: { show: false } };
    const shade = (plot) => {
      const { left, top, height } = plot.bbox;
      plot.ctx.save();
      plot.ctx.fillStyle = "#e6e9ec";
      plot.ctx.fillRect(left, top, x(plot, chart.burnIn) - left, height);
      plot.ctx.restore();
    };
    const mark = (plot) => {
      const { left, top, width, height } = plot.bbox;
      const y = level === null ? null : plot.valToPos(level, "y", true);
      if (y !== null) rule(plot, "#1c2430", [4, 4], left, y, left + width, y);
      if (chart.rejectedAt) rule(plot, "#b3261e", [], x(plot, chart.rejectedAt), top, x(plot, chart.rejectedAt), top + height);
    };
    const options = {
      width: box.clientWidth || 340,
      height: HEIGHT,
      legend: { show: false },
      cursor: { show: false },
      scales: { x: { time: false, range: () => limits }, y: { range: () => range || span(columns, level) } },
      axes: [
        { size: 28, splits: () => ticks.filter((tick) => tick >= limits[0] && tick <= limits[1]), values: (_, splits) => splits.map((tick) => compact.format(Math.round(10 ** tick))) },
        { size: 62, incrs: steps, values: (_, splits) => splits.map(label) },
      ],
      series: [{}, line, edge, edge].slice(0, columns.length + 1),
      bands: columns.length === 3 ? [{ series: [3, 2], fill: "rgba(11, 83, 148, 0.12)" }] : [],
      hooks: { drawClear: [shade], draw: [mark] },
    };
    return new uPlot(options, [times.map(Math.log10), ...columns], box);
  }

  const drawn = new Map();

  function show(holder) {
    if (drawn.has(holder)) return;
    const chart = JSON.parse(holder.dataset.chart);
    const [, bound, p, ...average] = chart.columns;
    const logs = p.map((value) => (value === null ? null : Math.log10(value)));
    const level = Math.log10(chart.alpha);
    const lowest = Math.min(level - 0.7, ...logs.filter((value) => value !== null));
    const boxes = holder.querySelectorAll("figure > div");
    drawn.set(holder, [
      draw(boxes[0], chart, { columns: [bound], level: 0 }),
      draw(boxes[1], chart, {
        columns: [logs], level, range: [1.05 * lowest, -0.05 * lowest], steps: [1, 2, 5, 10, 20, 50, 100],
        label: (power) => (power >= -3 ? short(10 ** power) : "1e" + power),
      }),
      draw(boxes[2], chart, { columns: average, level: null }),
    ]);
  }

  function hide(holder) {
    (drawn.get(holder) || []).forEach((plot) => plot.destroy());
    drawn.delete(holder);
  }

  // A long report keeps only the charts near the window, since canvases take much memory.
  const holders = [...document.querySelectorAll("[data-chart]")];
  const ALWAYS_DRAWN = 20;
  const watcher = new IntersectionObserver(
    (entries) => entries.forEach((entry) => (entry.isIntersecting ? show : hide)(entry.target)), { rootMargin: "1000px" });
  holders.forEach((holder, index) => (index < ALWAYS_DRAWN ? show(holder) : watcher.observe(holder)));
  addEventListener("beforeprint", () => holders.forEach(show));
  addEventListener("resize", () => drawn.forEach((plots) => plots.forEach((plot) => {
    if (plot.root.parentNode.clientWidth !== plot.width) plot.setSize({ width: plot.root.parentNode.clientWidth, height: HEIGHT });
  })));
})();
