@import dev.binderwatch.report.Page
@param Page.Table table
<h4>${table.title()}</h4>
<table class="${table.columns().isEmpty() ? "wraps" : null}">
  @if(!table.columns().isEmpty())
  <tr>@for(String column : table.columns())<th>${column}</th>@endfor</tr>
  @endif
  @for(Page.Row row : table.rows())
  <tr>
    @if(row.badge() != null)<td class="state"><span class="badge ${row.badge()}">${row.badge().replace('_', ' ')}</span></td>@endif
    @for(String cell : row.cells())<td>@template.prose(text = cell)</td>@endfor
  </tr>
  @endfor
</table>
