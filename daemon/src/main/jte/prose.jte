@import dev.binderwatch.report.Prose
@param String text
@for(Prose piece : Prose.split(text))@if(piece.code())<code>${piece.text()}</code>@else${piece.text()}@endif@endfor