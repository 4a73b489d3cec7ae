@import dev.binderwatch.finding.Finding
@import dev.binderwatch.finding.Kind
@import dev.binderwatch.finding.Story
@import dev.binderwatch.finding.SuspectTests
@import dev.binderwatch.store.EvidencePaths
@import dev.binderwatch.text.Names
@import dev.binderwatch.text.Printable
@import dev.binderwatch.text.Units
@param Story story
@param java.util.Map<String, String> facts
@param gg.jte.Content charts
<%-- One leak in either report: the cause and what to do, then its figures, and the rest folded away. --%>
!{Finding finding = story.cause(); String severity = story.isAcceptedAsKnown() ? "known" : Names.of(story.runSeverity()); SuspectTests tests = story.tests().orElse(null);}
<article class="card finding ${severity}" id="finding-${finding.id()}">
  <p class="meta"><span class="badge ${severity}">${story.isAcceptedAsKnown() ? "known issue" : severity}</span> <code>${Names.of(finding.kind())}</code> on <b>${Printable.line(finding.device())}</b> · ${finding.withdrawn() ? "withdrawn" : Names.of(finding.state())} · <code>${finding.id()}</code></p>
  <h3>${Printable.line(finding.summary())}</h3>
  @if(!finding.withdrawn())
  <p class="advice"><b>What to do:</b> @template.prose(text = finding.advice())</p>
  @endif
  @if(tests != null)
  <p class="advice"><b>Which test:</b> ${Printable.line(tests.describe())}@if(tests.repeatCommand() != null) To prove it:@endif</p>
  @if(tests.repeatCommand() != null)<pre>${Printable.line(tests.repeatCommand())}</pre>@endif
  @endif
  @template.facts(facts = facts)
  ${charts}
  @if(!story.consequences().isEmpty())
  <details>
    <summary>${Units.count(story.consequences().size(), "consequence")} of this leak@if(story.consequences().stream().anyMatch(each -> each.kind() == Kind.CRASH)), <b>including a crash</b>@endif</summary>
    <ul class="plain">
      @for(Finding next : story.consequences())
      <li><span class="badge ${Names.of(next.runSeverity())}">${Names.of(next.runSeverity())}</span> <code>${Names.of(next.kind())}</code> ${Printable.line(next.summary())}</li>
      @endfor
    </ul>
  </details>
  @endif
  <%-- A path inside the data directory still holds once that has moved, as a CI artifact does. --%>
  !{var evidence = story.findings().stream().flatMap(each -> each.evidence().stream()).map(EvidencePaths::relative).distinct().toList();}
  @if(!evidence.isEmpty())
  <h4>Evidence, in the data directory</h4>
  <ul class="plain paths">
    @for(String path : evidence)
    <li><code>${Printable.line(path)}</code></li>
    @endfor
  </ul>
  @endif
</article>
