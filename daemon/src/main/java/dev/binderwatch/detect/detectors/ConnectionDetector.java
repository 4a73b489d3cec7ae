package dev.binderwatch.detect.detectors;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.growth.Climb;
import dev.binderwatch.snapshot.ConnectionRecord;
import dev.binderwatch.snapshot.ServiceRecords;
import dev.binderwatch.text.Units;
import java.util.HashSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;

/** {@code connection_growth}: a client that binds again and again without unbinding. */
public final class ConnectionDetector implements Detector {
    /** Healthy phones have been seen with 35 connections to one service. */
    private static final int PILE = 750;

    /** To all services together: half of what one process may have. */
    private static final int TOTAL_PILE = 1_500;

    private static final double MOST = 0.6;

    @Override
    public void inspect(Observation poll, Consumer<Claim> claims) {
        ServiceRecords services = poll.snapshot().services();
        List<ConnectionRecord> connections = services == null ? null : services.connections();
        if (connections == null) {
            return;
        }
        for (Track track : poll.fresh(Metric.CLIENT_CONNECTIONS)) {
            Claim claim = Claim.ofGrowthOrPile(Kind.CONNECTION_GROWTH, track, PILE, "");
            if (claim != null) {
                claim.culprit = track.key.process().isEmpty() ? null : track.key.process();
                claim.subject = track.key.subject();
                claim.what = requireNonNullElse(claim.culprit, "A client") + " binds to " + claim.subject
                        + " without unbinding, " + form(claim, connections);
                claims.accept(claim);
            }
        }
        for (Track total : poll.fresh(Metric.CLIENT_TOTAL_CONNECTIONS)) {
            Claim claim = Claim.ofGrowthOrPile(Kind.CONNECTION_GROWTH, total, TOTAL_PILE, "");
            String client = total.key.subject();
            if (claim != null && !client.isEmpty() && isSpread(total, servicesOf(client, poll))) {
                long bound = connections.stream()
                        .filter(connection -> connection.clientProcess().equals(client))
                        .map(ConnectionRecord::service)
                        .distinct()
                        .count();
                claim.culprit = client;
                claim.what = client + " binds to " + Units.count(bound, "service") + " without unbinding";
                claims.accept(claim);
            }
        }
    }

    /** A client's connections to each service. */
    static List<Track> servicesOf(String client, Observation poll) {
        return poll.tracks().of(Metric.CLIENT_CONNECTIONS, SYSTEM_SERVER).stream()
                .filter(track -> track.key.process().equals(client))
                .toList();
    }

    /** Whether no one service has most of the client's climb or pile, which its own claim would then tell. */
    private static boolean isSpread(Track total, List<Track> services) {
        Climb growth = total.growth();
        ToIntFunction<Track> part = growth == null ? Track::value : track -> track.rise(growth.from());
        return part.applyAsInt(total) > 0
                && services.stream().allMatch(service -> part.applyAsInt(service) < MOST * part.applyAsInt(total));
    }

    private static String form(Claim claim, List<ConnectionRecord> connections) {
        List<String> objects = connections.stream()
                .filter(connection -> connection.service().equals(claim.subject)
                        && connection.clientProcess().equals(requireNonNullElse(claim.culprit, "")))
                .map(ConnectionRecord::connectionObject)
                .toList();
        int distinct = new HashSet<>(objects).size();
        if (distinct * 2 > objects.size()) {
            return "with a new connection object each time";
        }
        return distinct == 1
                ? "reusing one connection object"
                : "reusing " + Units.count(distinct, "connection object");
    }
}
