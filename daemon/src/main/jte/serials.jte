@import dev.binderwatch.report.Links
@import dev.binderwatch.text.Printable
@param java.util.List<String> serials
@for(int i = 0; i < serials.size(); i++)${i == 0 ? "" : ", "}<a href="#${Links.device(serials.get(i))}">${Printable.line(serials.get(i))}</a>@endfor
