@param dev.binderwatch.report.Plot plot
<div class="chart" role="figure" tabindex="0" aria-label="${plot.description()}" data-chart="${plot.json()}"><noscript>${plot.description()}</noscript></div>
