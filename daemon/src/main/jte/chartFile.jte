@import dev.binderwatch.report.ChartFile
@param ChartFile chart
!{int height = ChartFile.HEIGHT + 84 + 18 * chart.events().size();}
<svg xmlns="http://www.w3.org/2000/svg" width="900" height="${height}" viewBox="-76 -48 900 ${height}" font-family="sans-serif" font-size="12" fill="#566172" role="img">
  <title>${chart.description()}</title>
  <rect x="-76" y="-48" width="900" height="${height}" fill="#ffffff"></rect>
  <text y="-26" font-size="14" font-weight="bold" fill="#1c2430">${chart.title()}</text>
  @for(ChartFile.Tick tick : chart.counts())
  <path d="M0 ${tick.at()}H${ChartFile.WIDTH}" stroke="#e0e5ec"></path>
  <text x="-8" y="${tick.at() + 4}" text-anchor="end">${tick.text()}</text>
  @endfor
  @for(ChartFile.Tick tick : chart.times())
  <text x="${tick.at()}" y="${ChartFile.HEIGHT + 20}" text-anchor="middle">${tick.text()}</text>
  @endfor
  @if(chart.limit() != null)
  <path d="M0 ${chart.limit().at()}H${ChartFile.WIDTH}" stroke="#b3261e" stroke-dasharray="4 3"></path>
  <text x="4" y="${chart.limit().at() + 14}" fill="#b3261e">${chart.limit().text()}</text>
  @endif
  @for(int i = 0; i < chart.events().size(); i++)
  <path d="M${chart.events().get(i).at()} 0V${ChartFile.HEIGHT}" stroke="#8a5200" stroke-opacity="0.5"></path>
  <text x="${chart.events().get(i).at()}" y="-4" text-anchor="middle" fill="#8a5200">${i + 1}</text>
  <text y="${ChartFile.HEIGHT + 44 + 18 * i}" fill="#8a5200">${i + 1}. ${chart.events().get(i).text()}</text>
  @endfor
  <path d="${chart.path()}" fill="none" stroke="#1a5bb8" stroke-width="2"></path>
</svg>
