@import dev.binderwatch.text.Names
@param dev.binderwatch.baseline.Comparison.Status compared
@param dev.binderwatch.finding.LeakHistory.Fix fix
@param boolean resolved
@if(compared != null)<span class="badge ${Names.of(compared)}" title="Compared with the baselines">${Names.of(compared)}</span> @endif
@if(fix != null)<span class="badge ${Names.of(fix)}">${Names.of(fix).replace('_', ' ')}</span> @elseif(resolved)<span class="badge">resolved</span> @endif
