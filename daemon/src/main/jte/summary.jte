@import dev.binderwatch.finding.Finding
@import dev.binderwatch.report.BugCard
@import dev.binderwatch.report.BugText
@import dev.binderwatch.report.Links
@import dev.binderwatch.report.ReportPage
@import dev.binderwatch.text.Names
@import dev.binderwatch.text.Printable
@import dev.binderwatch.text.Units
@import dev.binderwatch.view.Bug
@param ReportPage page
<section id="summary">
  <div class="heading">
    <h2>${page.bugs().isEmpty() ? "No bugs" : Units.count(page.bugs().size(), "bug")}@if(page.devices().size() > 1) <span class="quiet">· ${page.outcomes()}</span>@endif</h2>
    <span id="matches" class="meta" role="status"></span>
    @if(page.bugs().size() > 1 || page.devices().size() > 1)
    <input id="filter" type="search" aria-label="Filter the bugs and the devices" placeholder="Filter by app, serial, build or severity">
    @endif
  </div>
  @if(page.bugs().isEmpty())
  <p class="card padded quiet">No finding has reached warning.@for(ReportPage.Aside aside : page.asides()) <a href="#${aside.anchor()}">${aside.title()}: ${aside.findings().size()}</a>.@endfor</p>
  @else
  <div class="card">
    <table class="rows">
      <thead><tr><th>Severity</th><th>What and who</th><th>Trend</th><th>Devices</th><th>Builds</th><th>First seen</th><th>Crashes</th><th>Soonest limit</th></tr></thead>
      <tbody>
        @for(BugCard card : page.bugs())
        !{Bug bug = card.bug(); String clear = BugText.buildsWithout(bug, Printable::line);}
        <tr id="row-${bug.signature()}" data-search="${card.searchText()}">
          <td class="state"><span class="badge ${card.tone()}">${bug.standing()}</span></td>
          <td class="what">
            <a href="#${Links.bug(bug.signature())}">${Printable.line(bug.title())}</a>
            @template.tags(compared = card.compared(), fix = bug.fix(), resolved = bug.state() == Finding.State.RESOLVED)
            <small>${Printable.line(bug.subject() == null ? Names.of(bug.kind()) : bug.subject())}@if(bug.known() != null) · @template.known(standing = bug.known())@endif</small>
          </td>
          <td class="trend"><svg class="spark" viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true"><path d="${card.findings().get(0).outline()}"></path></svg></td>
          <td class="short" data-label="Devices"><b>${bug.devices().size()}</b> of ${bug.deviceCount()}<svg class="share" aria-hidden="true"><rect width="${100 * bug.devices().size() / bug.deviceCount()}%" height="100%"></rect></svg></td>
          <td class="builds" data-label="Builds">${bug.builds().isEmpty() ? "not known" : BugText.builds(bug, Printable::line)}@if(!clear.isEmpty())<small>not in ${clear}</small>@endif</td>
          <td class="short" data-label="First seen">@if(BugText.hasTimes(bug.finding()))@template.time(at = bug.firstSeen())@else<span class="quiet">in the files</span>@endif</td>
          <td class="${bug.crashes() > 0 ? "short urgent" : "short quiet"}" data-label="Crashes">${bug.crashes() > 0 ? Units.number(bug.crashes()) : "none"}</td>
          <td class="${bug.untilLimit() == null ? "short quiet" : "short"}" data-label="Soonest limit">${bug.untilLimit() == null ? "no forecast" : bug.untilLimit()}</td>
        </tr>
        @endfor
      </tbody>
    </table>
  </div>
  @endif
</section>
