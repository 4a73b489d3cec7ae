@import dev.binderwatch.report.Links
@import dev.binderwatch.text.Names
@import dev.binderwatch.text.Printable
@param dev.binderwatch.finding.KnownIssue.Standing standing
!{String address = Links.webAddressIn(standing.bug()).orElse(null);}
known issue @if(address != null)<a href="${address}" rel="noreferrer">${Printable.line(standing.bug())}</a>@else${Printable.line(standing.bug())}@endif@if(!standing.accepted()), <b>${Names.of(standing.state()).replace("_", " ")}</b>@endif