package dev.binderwatch.framework;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Story;
import dev.binderwatch.framework.phone.App;
import dev.binderwatch.framework.phone.Phone;
import dev.binderwatch.framework.phone.Truth;
import java.util.ArrayList;
import java.util.List;
import org.assertj.core.groups.Tuple;

/** What apps leave with system_server. */
final class RegistrationScenarios {
    private RegistrationScenarios() {}

    static final class ListenersUpToTheKill extends Scenario {
        static final String LISTENER = "android.location.ILocationListener";

        final App tracker = phone.launch("com.example.tracker");
        private int registered;

        ListenersUpToTheKill(Phone phone) {
            super(phone);
        }

        @Override
        void step(int step) {
            for (int i = 0; i < 60 && tracker.alive(); i++) {
                registered = phone.truth().listeners();
                tracker.listen(LISTENER);
            }
        }

        @Override
        void truth(Truth truth) {
            assertThat(registered).as("beside the proxy of its thread").isEqualTo(5_999);
            assertThat(tracker.alive()).isFalse();
            assertThat(truth.listeners()).isZero();
        }

        @Override
        void told(List<Story> stories) {
            Finding leak = onlyCause(stories, Kind.PROXY_GROWTH, tracker.name());
            assertThat(leak.ratePerHour()).isCloseTo(perHour(60), withinPercentage(10));
            assertThat(leak.limit()).isEqualTo(6_000);
            // Android 9 names no interfaces.
            assertThat(leak.subject()).isEqualTo(phone.api() == 28 ? null : LISTENER);
            assertThat(stories.get(0).consequences())
                    .filteredOn(finding -> finding.kind() == Kind.CRASH)
                    .singleElement()
                    .satisfies(kill -> {
                        assertThat(kill.culprit()).isEqualTo(tracker.name());
                        assertThat(kill.openedDeviceSeconds()).isGreaterThan(leak.openedDeviceSeconds());
                    });
        }
    }

    static final class PendingIntentsNeverCancelled extends Scenario {
        final App alarms = phone.launch("com.example.alarms");
        final App calendar = phone.launch("com.example.calendar");
        private int requestCode;

        PendingIntentsNeverCancelled(Phone phone) {
            super(phone);
        }

        @Override
        void step(int step) {
            times(10, () -> alarms.pendingIntent(requestCode++));
            times(10, () -> calendar.pendingIntent(0));
        }

        @Override
        void truth(Truth truth) {
            assertThat(truth.pendingIntents(alarms)).isEqualTo(10 * STEPS);
            assertThat(truth.pendingIntents(calendar)).isOne();
        }

        @Override
        void told(List<Story> stories) {
            Finding leak = onlyCause(stories, Kind.REGISTRY_GROWTH, alarms.name());
            assertThat(leak.summary()).contains("PendingIntents");
            assertThat(leak.ratePerHour()).isCloseTo(perHour(10), withinPercentage(10));
        }
    }

    static final class ReceiversNeverUnregistered extends Scenario {
        final App weather = phone.launch("com.example.weather");

        ReceiversNeverUnregistered(Phone phone) {
            super(phone);
        }

        @Override
        void step(int step) {
            times(8, () -> weather.registerReceiver("android.intent.action.SCREEN_ON"));
        }

        @Override
        void truth(Truth truth) {
            assertThat(truth.receivers(weather)).isEqualTo(8 * STEPS);
        }

        @Override
        void told(List<Story> stories) {
            Finding leak = onlyCause(stories, Kind.REGISTRY_GROWTH, weather.name());
            assertThat(leak.summary()).contains("receivers");
            assertThat(leak.ratePerHour()).isCloseTo(perHour(8), withinPercentage(10));
        }

        /** Before Android 9 there is no cap to come near, and four hours are too few to be sure of the climb. */
        @Override
        String verdict() {
            return phone.api() < 28 ? "inconclusive" : "fail";
        }
    }

    /** Three apps head for a cap each, and none gets to four fifths of it. A fourth schedules 200 alarms once. */
    static final class AppsHeadForTheirCaps extends Scenario {
        final App podcasts = phone.launch("com.example.podcasts");
        final App pills = phone.launch("com.example.pills");
        final App dialer = phone.launch("com.example.dialer");
        final App calendar = phone.launch("com.example.calendar");

        AppsHeadForTheirCaps(Phone phone) {
            super(phone);
        }

        @Override
        void step(int step) {
            times(phone.hasConnectivity() && step % 2 == 0 ? 1 : 0, podcasts::registerNetworkCallback);
            times(phone.api() >= 29 ? 2 : 0, pills::setAlarm);
            times(phone.api() >= 30 && step % 3 == 0 && step < STEPS ? 1 : 0, dialer::listenToTelephony);
            times(step == 20 ? 200 : 0, calendar::setAlarm);
        }

        @Override
        void truth(Truth truth) {
            assertThat(List.of(podcasts, pills, dialer, calendar)).allMatch(App::alive);
        }

        @Override
        void told(List<Story> stories) {
            List<Tuple> expected = new ArrayList<>();
            if (phone.hasConnectivity()) {
                expected.add(tuple(podcasts.name(), Resource.NETWORK_CALLBACKS));
            }
            if (phone.api() >= 29) {
                expected.add(tuple(pills.name(), Resource.ALARMS));
            }
            if (phone.api() >= 30) {
                expected.add(tuple(dialer.name(), Resource.TELEPHONY_LISTENERS));
            }
            assertThat(stories)
                    .filteredOn(story -> story.severity() != Severity.INFO)
                    .extracting(Story::cause)
                    .extracting(Finding::culprit, Finding::resource)
                    .containsExactlyInAnyOrderElementsOf(expected);
        }
    }
}
