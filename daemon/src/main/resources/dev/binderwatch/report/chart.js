
// Draws a chart from the JSON in its data-chart attribute (see Plot.java). Times in it are on the device's timeline.
const charts = (() => {
  const LANES = 2;
  const LANE_PIXELS = 18;
  const NEAR_PIXELS = 8;
  const SMALLEST_ZOOM_STEPS = 6;
  const TICK_SECONDS = [1, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 21600, 43200, 86400, 172800, 604800];
  // By element: its JSON and colour scheme when drawn, its uPlot, and the range that it is zoomed to.
  const drawn = new Map();
  const dark = matchMedia("(prefers-color-scheme: dark)");

  const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue("--" + name).trim();
  const number = (value) => (value == null ? "" : Math.round(value).toLocaleString("en-US"));

  function element(className, text, parent) {
    const made = Object.assign(document.createElement("div"), { className, textContent: text });
    parent.append(made);
    return made;
  }

  // The two largest units, as everywhere else in the report.
  function duration(seconds) {
    const whole = Math.max(0, Math.round(seconds));
    const parts = [[Math.floor(whole / 86400), "d"], [Math.floor(whole / 3600) % 24, "h"], [Math.floor(whole / 60) % 60, "m"], [whole % 60, "s"]];
    const first = parts.findIndex(([count]) => count > 0);
    return first < 0 ? "0" : parts.slice(first, first + 2).filter(([count]) => count > 0).map((part) => part.join("")).join(" ");
  }

  function epochSeconds(clock, seconds) {
    const from = clock.anchors.findLast((anchor) => anchor.device_seconds <= seconds) ?? clock.anchors[0];
    return from.epoch_seconds + clock.rate * (seconds - from.device_seconds);
  }

  // What happened at a moment, the most important first, since a label that finds no room is left to the tooltip.
  function moments(chart) {
    const start = chart.growth_start_seconds;
    // The axis begins at the end of the first step, and what happened within that step is shown there.
    const first = chart.from_seconds + (chart.to_seconds - chart.from_seconds) / chart.series[0].values.length;
    return [
      ...(start == null ? [] : [{ seconds: start, type: "growth", text: "growth starts" }]),
      ...chart.events.toReversed(),
    ].map((moment) => ({ ...moment, seconds: Math.max(first, moment.seconds) }));
  }

  const momentColour = ({ type }) => colour(type === "growth" ? "amber" : type === "mark" ? "blue" : "red");

  function drawMoments(plot, all, toX, labels) {
    const { ctx, bbox } = plot;
    const width = plot.over.clientWidth;
    const taken = Array.from({ length: LANES }, () => []);
    labels.replaceChildren();
    for (const moment of all) {
      const x = plot.valToPos(toX(moment.seconds), "x");
      if (x < -1 || x > width + 1) continue;
      const label = element("moment", moment.text, labels);
      const size = label.offsetWidth;
      const left = x + size <= width ? x : Math.max(0, x - size);
      const lane = taken.findIndex((spans) => spans.every(([from, to]) => left > to + 6 || left + size < from - 6));
      const above = (lane + 1) * LANE_PIXELS;
      if (lane < 0) label.remove();
      else taken[lane].push([left, left + size]);
      Object.assign(label.style, { left: left + "px", top: -above + "px", color: momentColour(moment) });
      ctx.save();
      ctx.fillStyle = momentColour(moment);
      ctx.globalAlpha = 0.55;
      ctx.fillRect(bbox.left + x * uPlot.pxRatio, bbox.top - above * uPlot.pxRatio, uPlot.pxRatio, bbox.height + above * uPlot.pxRatio);
      ctx.restore();
    }
  }

  // Test classes are stripes behind the lines. Those that the finding names are red.
  function drawTests(plot, chart, toX) {
    const { ctx, bbox } = plot;
    const position = (seconds) => Math.min(bbox.left + bbox.width, Math.max(bbox.left, plot.valToPos(toX(seconds), "x", true)));
    ctx.save();
    ctx.font = `${11 * uPlot.pxRatio}px system-ui, sans-serif`;
    ctx.textAlign = "center";
    ctx.textBaseline = "top";
    chart.tests.forEach((test, i) => {
      const left = position(test.from_seconds);
      const width = position(test.to_seconds) - left;
      const suspect = chart.suspects.includes(test.name);
      const name = test.name.split(".").pop();
      ctx.fillStyle = colour(suspect ? "red" : "quiet");
      ctx.globalAlpha = suspect ? 0.16 : i % 2 ? 0.04 : 0.1;
      ctx.fillRect(left, bbox.top, width, bbox.height);
      ctx.globalAlpha = 1;
      if (ctx.measureText(name).width < width) ctx.fillText(name, left + width / 2, bbox.top + 4 * uPlot.pxRatio);
    });
    ctx.restore();
  }

  // The lines of a chart, each with one value for each of the times. The last time is the forecast's, if it has one.
  function lines(chart) {
    const steps = chart.series[0].values.length;
    const span = chart.to_seconds - chart.from_seconds;
    const times = Array.from({ length: steps }, (_, i) => chart.from_seconds + (span * (i + 1)) / steps);
    const forecast = chart.forecast ?? {};
    // The forecast is drawn at most as far ahead as the history reaches back.
    const ahead = forecast.rate_per_hour > 0 ? Math.min(forecast.seconds_to_limit ?? 0, span) : 0;
    if (ahead > 0) times.push(chart.to_seconds + ahead);
    const all = [];
    const add = (valueAt, options) => all.push({ values: times.map((_, i) => valueAt(i) ?? null), options });
    chart.series.forEach((each, i) =>
      add((step) => each.values[step], {
        label: each.title,
        stroke: colour(["blue", "purple", "teal"][i % 3]),
        width: i ? 1.25 : 2,
        fill: i || chart.band ? undefined : colour("blue") + "1a",
      }),
    );
    const bands = [];
    if (chart.band) {
      const { runs, step_seconds, low, high } = chart.band;
      // The middle of each step, counted from the start of this run, as the baselines count from theirs.
      const along = (values) => (i) => (i < steps ? values[Math.floor((times[i] - span / steps / 2 - chart.run_start_seconds) / step_seconds)] : null);
      const edge = { stroke: colour("green"), width: 1 };
      add(along(high), { label: runs > 1 ? `${runs} baselines` : "baseline", ...edge });
      add(along(low), { label: "baselines, lowest", class: "edge", ...edge });
      bands.push({ series: [all.length - 1, all.length], fill: colour("green") + "33" });
    }
    if (ahead > 0) {
      const now = chart.series[0].values[steps - 1] ?? forecast.value;
      const then = now + (forecast.rate_per_hour * ahead) / 3600;
      add((i) => (i === steps - 1 ? now : i === steps ? then : null), { label: "forecast", stroke: colour("blue"), width: 2, dash: [6, 5] });
    }
    // A limit far above the data would flatten it.
    if (forecast.limit != null && forecast.limit < 5 * Math.max(...all.flatMap((line) => line.values))) {
      add(() => forecast.limit, { label: "limit", stroke: colour("red"), width: 1.5, dash: [3, 3], auto: false });
    }
    return { times, all, bands };
  }

  function tell(tip, plot, chart, { times, all }, toX) {
    const { idx, left } = plot.cursor;
    tip.hidden = idx == null || left < 0;
    if (tip.hidden) return;
    const seconds = times[idx];
    const elapsed = duration(seconds - chart.from_seconds) + " after the first reading";
    tip.replaceChildren();
    element("when", chart.clock ? localTime(epochSeconds(chart.clock, seconds) * 1000, true) : elapsed, tip);
    if (chart.clock) element("quiet", elapsed, tip);
    for (const { values, options } of all.filter((line) => line.values[idx] != null)) {
      element("value", `${options.label}: ${number(values[idx])}`, tip).style.borderColor = options.stroke;
    }
    moments(chart)
      .filter((moment) => Math.abs(plot.valToPos(toX(moment.seconds), "x") - left) <= NEAR_PIXELS)
      .slice(0, 5)
      .forEach((moment) => (element("event", moment.text, tip).style.color = momentColour(moment)));
    const test = chart.tests.find((each) => each.from_seconds <= seconds && seconds <= each.to_seconds);
    if (test) element("quiet", "during " + test.name, tip);
    const room = plot.over.clientWidth - tip.offsetWidth;
    tip.style.left = Math.max(-plot.over.offsetLeft, left + 14 <= room ? left + 14 : Math.min(room, left - 14 - tip.offsetWidth)) + "px";
  }

  function onKey(event, plot) {
    const xs = plot.data[0];
    const { min, max } = plot.scales.x;
    const [first, last] = [xs[0], xs.at(-1)];
    const at = plot.cursor.left >= 0 ? plot.posToVal(plot.cursor.left, "x") : (min + max) / 2;
    const point = (x) => plot.setCursor({ left: plot.valToPos(Math.min(plot.scales.x.max, Math.max(plot.scales.x.min, x)), "x"), top: 0 });
    const zoom = (factor) => {
      const half = Math.max((max - min) * factor, SMALLEST_ZOOM_STEPS * (xs[1] - first)) / 2;
      plot.batch(() => plot.setScale("x", { min: Math.max(first, at - half), max: Math.min(last, at + half) }));
      point(at);
    };
    const stride = (max - min) / 40;
    const action = {
      ArrowLeft: () => point(at - stride),
      ArrowRight: () => point(at + stride),
      Home: () => point(min),
      End: () => point(max),
      "+": () => zoom(0.5),
      "=": () => zoom(0.5),
      "-": () => zoom(2),
      Escape: () => plot.setScale("x", { min: first, max: last }),
    }[event.key];
    if (action && !event.ctrlKey && !event.metaKey && !event.altKey) {
      event.preventDefault();
      action();
    }
  }

  function draw(holder, state) {
    const chart = JSON.parse(state.json);
    const shown = lines(chart);
    // A simulated phone's hours pass in seconds, and saved files tell no time of day. Their axis counts from the start.
    const timeOfDay = chart.clock?.rate === 1;
    const toX = (seconds) => (timeOfDay ? epochSeconds(chart.clock, seconds) : seconds - chart.from_seconds);
    let latest = -Infinity;
    const xs = shown.times.map((seconds) => (latest = Math.max(latest, toX(seconds))));
    const isZoomed = (plot) => plot.scales.x.min > xs[0] || plot.scales.x.max < xs.at(-1);
    const limit = shown.all.find((line) => line.options.label === "limit")?.values[0] ?? 0;
    // Floors differ by a few percent, and so do the values of a zoomed chart. An axis from zero would hide that.
    // The x scale is not yet set when the y range is asked for, but the indexes of the values in view are.
    const showsPart = ({ series: [{ idxs }] }) => idxs[0] > 0 || idxs[1] < xs.length - 1;
    const range = (plot, low, high) =>
      chart.floor || showsPart(plot) ? uPlot.rangeNum(low ?? 0, Math.max(high ?? 0, (low ?? 0) + 10), 0.1, true) : [0, 1.06 * Math.max(10, high, limit)];
    const axis = { stroke: colour("quiet"), font: "11px system-ui, sans-serif", grid: { stroke: colour("grid"), width: 1 }, ticks: { show: false } };
    const day = { month: "short", day: "numeric" };
    const tick = (x, step) => {
      const date = new Date(x * 1000);
      const clock = date.toLocaleTimeString("en-GB").slice(0, step < 60 ? 8 : 5);
      return clock === "00:00" ? date.toLocaleDateString("en-US", day) : clock;
    };
    const all = moments(chart);
    const zoom = state.zoom;
    let tip, labels, reset;
    state.plot = new uPlot(
      {
        width: state.width,
        height: chart.floor ? 170 : 250,
        padding: [all.length ? Math.min(LANES, all.length) * LANE_PIXELS + 2 : 12, 16, 0, 0],
        series: [{}, ...shown.all.map((line) => ({ points: { show: false }, ...line.options }))],
        bands: shown.bands,
        legend: { live: false },
        cursor: { y: false },
        scales: { x: { time: timeOfDay }, y: { range } },
        axes: [
          { ...axis, size: 28, space: 70, incrs: TICK_SECONDS, values: (_, ticks, __, ___, step) => ticks.map((x) => (timeOfDay ? tick(x, step) : duration(x))) },
          { ...axis, size: 54, values: (_, ticks) => ticks.map((y) => (Number.isInteger(y) ? number(y) : "")) },
        ],
        hooks: {
          init: [
            (plot) => {
              labels = element("moments", "", plot.over);
              tip = Object.assign(element("tip", "", plot.over), { hidden: true, ariaLive: "polite" });
              reset = Object.assign(document.createElement("button"), { className: "reset", textContent: "Show all", hidden: true });
              reset.onclick = () => plot.setScale("x", { min: xs[0], max: xs.at(-1) });
              plot.root.append(reset);
            },
          ],
          drawClear: [(plot) => drawTests(plot, chart, toX)],
          draw: [
            (plot) => {
              drawMoments(plot, all, toX, labels);
              state.zoom = isZoomed(plot) ? { min: plot.scales.x.min, max: plot.scales.x.max } : null;
              reset.hidden = !state.zoom;
            },
          ],
          setCursor: [(plot) => tell(tip, plot, chart, shown, toX)],
        },
      },
      [xs, ...shown.all.map((line) => line.values)],
      holder,
    );
    if (zoom) state.plot.setScale("x", zoom);
    holder.onkeydown = (event) => event.target === holder && onKey(event, state.plot);
    holder.onblur = () => state.plot.setCursor({ left: -10, top: -10 });
  }

  // Draws the charts that are unfolded and out of date. A hundred phones have hundreds of charts, nearly all folded away.
  function update() {
    for (const [holder, state] of drawn) {
      if (!holder.isConnected) {
        state.plot.destroy();
        drawn.delete(holder);
      }
    }
    for (const holder of document.querySelectorAll(".chart")) {
      if (holder.closest("details:not([open]), [hidden]")) continue;
      const old = drawn.get(holder);
      const state = { json: holder.dataset.chart, dark: dark.matches, width: holder.clientWidth, zoom: old?.zoom };
      if (old && ["json", "dark", "width"].every((key) => old[key] === state[key])) continue;
      // Somebody who is dragging out a zoom would lose it.
      if (old?.plot.over.matches(":active")) continue;
      const cursor = old && { left: old.plot.cursor.left, top: old.plot.cursor.top };
      holder.style.minHeight = old?.width === state.width ? holder.offsetHeight + "px" : "";
      old?.plot.destroy();
      drawn.set(holder, state);
      draw(holder, state);
      if (cursor?.left >= 0) queueMicrotask(() => state.plot.setCursor(cursor));
    }
  }

  addEventListener("resize", update);
  dark.addEventListener("change", update);
  return { update, plotOf: (holder) => drawn.get(holder)?.plot };
})();
