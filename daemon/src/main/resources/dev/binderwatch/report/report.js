
// Draws each finding's chart from its data attribute. The page reads well without it.
(() => {
  const COLOURS = ["#1f5fbf", "#7b2fbf", "#9a5b00"];
  const RED = "#b3261e";
  const RELOAD_MILLIS = 15000;
  const number = (value) => (value == null ? "" : Math.round(value).toLocaleString("en-US"));

  function unitFor(seconds) {
    if (seconds > 4 * 86400) return [86400, "d"];
    if (seconds > 2 * 3600) return [3600, "h"];
    return seconds > 180 ? [60, "m"] : [1, "s"];
  }

  function drawEvents(plot, events, toX) {
    const { ctx, bbox } = plot;
    ctx.save();
    for (const event of events) {
      const x = plot.valToPos(toX(event.device_seconds), "x", true);
      ctx.fillStyle = event.type === "mark" ? COLOURS[0] : RED;
      ctx.globalAlpha = 0.35;
      ctx.fillRect(x, bbox.top, devicePixelRatio, bbox.height);
      if (events.length <= 6) {
        ctx.globalAlpha = 1;
        ctx.textAlign = "right";
        ctx.fillText(event.type === "mark" ? event.text : "restart", x - 4, bbox.top + 10 * devicePixelRatio);
      }
    }
    ctx.restore();
  }

  // Test classes are stripes behind the lines. Those that the finding names are red.
  function drawTests(plot, chart, toX) {
    const { ctx, bbox } = plot;
    const position = (seconds) => Math.max(bbox.left, plot.valToPos(toX(seconds), "x", true));
    ctx.save();
    ctx.font = `${11 * devicePixelRatio}px system-ui, sans-serif`;
    ctx.textAlign = "center";
    ctx.textBaseline = "top";
    chart.tests.forEach((test, i) => {
      const left = position(test.from_seconds);
      const width = position(test.to_seconds) - left;
      const suspect = chart.suspects.includes(test.name);
      ctx.fillStyle = suspect ? "#b3261e22" : i % 2 ? "#5b66760a" : "#5b667618";
      ctx.fillRect(left, bbox.top, width, bbox.height);
      const name = test.name.split(".").pop();
      ctx.fillStyle = suspect ? RED : "#5b6676";
      if (ctx.measureText(name).width < width) ctx.fillText(name, left + width / 2, bbox.top - 14 * devicePixelRatio);
      else if (suspect && chart.tests.findIndex((each) => each.name === test.name) === i) ctx.fillText(name, left + width / 2, bbox.top + 20 * devicePixelRatio);
    });
    ctx.restore();
  }

  function draw(element) {
    const chart = JSON.parse(element.dataset.chart);
    const main = chart.series[0];
    const forecast = chart.forecast ?? {};
    const span = main.to_seconds - main.from_seconds;
    // The forecast is drawn at most as far ahead as the history reaches back.
    const ahead = Math.min(forecast.seconds_to_limit ?? 0, span);
    const [unit, suffix] = unitFor(span + ahead);
    const toX = (seconds) => (seconds - main.from_seconds) / unit;
    const steps = main.high.length;
    const xs = main.high.map((_, i) => (span * (i + 1)) / steps / unit);
    const data = [xs];
    const series = [{ label: "time", value: (_, x) => (x == null ? "" : x.toFixed(1) + suffix) }];
    const add = (values, options) => {
      data.push(values);
      series.push({ points: { show: false }, value: (_, y) => number(y), width: 2, ...options });
    };
    if (ahead > 0) xs.push((span + ahead) / unit);
    const padded = (values) => xs.map((_, i) => values[i] ?? null);
    chart.series.forEach((each, i) => add(padded(chart.floor ? each.low : each.high), { label: each.title.replace(/^the /, ""), stroke: COLOURS[i % 3], fill: i || chart.band ? undefined : "#1f5fbf14" }));
    let top = Math.max(1, ...chart.series.flatMap((each) => each.high));
    const bands = [];
    if (chart.band) {
      const { runs, step_seconds, low, high } = chart.band;
      // The middle of each step, counted from the start of this run, as the baselines count from theirs.
      const stepOf = (i) => Math.floor((main.from_seconds + (span * (i + 0.5)) / steps - chart.run_start_seconds) / step_seconds);
      const along = (values) => xs.map((_, i) => (i < steps ? (values[stepOf(i)] ?? null) : null));
      const edge = { stroke: "#1b7339", width: 1 };
      add(along(high), { label: runs > 1 ? `${runs} baselines` : "baseline", ...edge });
      add(along(low), { label: "to", class: "edge", ...edge });
      bands.push({ series: [series.length - 2, series.length - 1], fill: "#1b733933" });
      top = Math.max(top, ...high);
    }
    if (ahead > 0) {
      const now = main.high[steps - 1] ?? forecast.value;
      const then = now + (forecast.rate_per_hour * ahead) / 3600;
      add(xs.map((_, i) => (i === steps - 1 ? now : i === steps ? then : null)), { label: "forecast", stroke: COLOURS[0], dash: [6, 5] });
      top = Math.max(top, then);
    }
    // A limit far above the data would flatten it.
    if (forecast.limit != null && forecast.limit < top * 5) {
      add(xs.map(() => forecast.limit), { label: "limit", stroke: RED, width: 1.5, dash: [3, 3] });
      top = Math.max(top, forecast.limit);
    }
    // Floors differ by a few percent, which an axis from zero would hide.
    const bottom = chart.floor ? 0.85 * Math.min(top, ...data.slice(1).flat().filter((y) => y != null)) : 0;
    const grid = { stroke: "#eef1f5", width: 1 };
    const size = () => ({ width: element.clientWidth, height: chart.floor ? 160 : 220 });
    const plot = new uPlot(
      {
        ...size(),
        series,
        bands,
        scales: { x: { time: false }, y: { range: [bottom, top * 1.08] } },
        axes: [
          { grid, size: 30, values: (_, ticks) => ticks.map((x) => +x.toFixed(2) + suffix) },
          { grid, size: 60, values: (_, ticks) => ticks.map(number) },
        ],
        hooks: { drawClear: [(self) => drawTests(self, chart, toX)], draw: [(self) => drawEvents(self, chart.events, toX)] },
      },
      data,
      element,
    );
    addEventListener("resize", () => plot.setSize(size()));
  }

  document.querySelectorAll(".chart").forEach(draw);
  // A reload would fold away what the reader has opened.
  const reload = () => document.querySelector("details[open]") || location.reload();
  if (document.body.dataset.live === "true") setInterval(reload, RELOAD_MILLIS);
})();
