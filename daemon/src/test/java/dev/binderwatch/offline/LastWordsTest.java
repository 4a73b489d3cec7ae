package dev.binderwatch.offline;

import dev.binderwatch.SharedFiles;
import dev.binderwatch.Texts;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What Android logs when a cap, the descriptors or a buffer run out, and the lines that look alike and are routine. */
class LastWordsTest {
    private static final String WATCHED = "a.b";

    private static Analysis.Result analyze(String text, String... watched) {
        return Pastes.analyze(text.replace('¶', '\n') + "\n", watched);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '^', textBlock = """
            Process: a.b, PID: 7¶java.lang.IllegalArgumentException: Too many NetworkRequests filed | resource=network_callbacks; culprit=a.b; limit=100
            Process: a.b, PID: 7¶java.lang.SecurityException: !@Too many alarms (500) registered from pid 7 uid 10007 | resource=alarms; culprit=a.b
            E/TelephonyRegistry( 1): Pid 7 has exceeded the number of permissible registered listeners. | culprit=pid 7
            Process: a.b, PID: 7¶register failed, the sensor listeners size has exceeded the maximum limit 128 | resource=sensor_listeners; culprit=a.b; limit=128
            Process: a.b, PID: 7¶JobScheduler 100 job limit exceeded.¶Caused by: Apps may not schedule more than 100 distinct jobs | resource=jobs; limit=100
            E/Parcel( 7): dup failed, error: Too many open files¶E/AndroidRuntime( 7): Could not read input channel file descriptors from parcel. | kind=crash; resource=descriptors; holder=pid 7
            E/Parcel( 7): fcntl(F_DUPFD_CLOEXEC) failed in Parcel::read, i is 0, fds[i] is -1, fd_count is 1, error: Too many open files | resource=descriptors
            I/ActivityManager( 1): Start proc 9:c.d/u0a9 for x¶E/JavaBinder( 7): # Open Cursors=903 (# cursors opened by pid 8=3) (# cursors opened by pid 9=900) | culprit=c.d; holder=pid 7; value=900
            W/Watchdog( 1): *** WATCHDOG KILLING SYSTEM PROCESS: Blocked in handler on ui thread (android.ui) for 61s, Blocked in handler on i/o thread (android.io) for 60s | holder=system_server; culprit=null; subject~(android.ui) for 61s, Blocked in handler on i/o
            I/watchdog( 1): Blocked in handler on main thread (main)¶W/Watchdog( 1): *** WATCHDOG KILLING SYSTEM PROCESS: Blocked in handler on main thread (main) | severity=critical
            I/watchdog( 1): Blocked in handler on main thread (main) | kind=crash; subject=Blocked in handler on main thread (main)
            W/Watchdog( 1): *** WATCHDOG KILLING SYSTEM PROCESS: com.android.server.am.ActivityManagerService | subject=com.android.server.am.ActivityManagerService
            2026-01-02 03:04:05 system_server_watchdog (text, 90 bytes)¶Process: system_server¶Subject: Blocked in handler on main thread (main)¶Build: x | subject=Blocked in handler on main thread (main)
            Unable to resume activity {a.b/a.b.Main}: android.net.ConnectivityManager$TooManyRequestsException | culprit=a.b
            abortMessage: Could not make wake event fd: Too many open files¶/system/framework/oat/arm64/services.odex (com.android.server.wm.Session.add+8 | kind=crash; holder=system_server
            [ 1.000000] binder_alloc: 7: binder_alloc_buf size 130000 failed, no address space¶[ 1.000001] binder_alloc: allocated: 920000 (num: 8 largest: 130000) | holder=pid 7; value=920000
            Jan  2 03:04:05 host kernel: [ 1.000000] binder: 7: binder_alloc_buf size 60000 failed, no address space | holder=pid 7; resource=transaction_buffer
            E/IPCThreadState( 7): Process seems to be sending too many oneway calls. | severity=warning; culprit=pid 7; holder=unknown
            """)
    void eachIsOneFinding(String text, String conditions) {
        Pastes.check(analyze(text), conditions + "; findings=1; stderr=");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "I/ActivityManager( 1): Killing 7:a.b:job/u0a7 (adj 905): Sync transaction while frozen",
                "I/am_kill( 1): [0,7,a.b,935,Async binder space running out while frozen,134448]",
                "ApplicationExitInfo #0:¶process=a.b reason=14 (FREEZER) subreason=20 (FREEZER BINDER TRANSACTION) status=0¶description=Sync transaction while in frozen state"
            })
    void theFreezersKillIsAFindingOnlyInAWatchedApp(String text) {
        Pastes.check(analyze(text, WATCHED), "findings=1; kind=crash; holder~a.b; culprit=null");
        Pastes.check(analyze(text, "a.bc"), "findings=0; stderr=");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "E/JavaBinder( 7): !!! FAILED BINDER TRANSACTION !!!  (parcel size = 536)",
                "E/IPCThreadState( 7): Binder transaction failure: 114188/29201/-28",
                "E/IPCThreadState( 7): binder thread pool (1 threads) starved for 150 ms",
                "W/ActivityManager( 1): pid 7 a.b sent binder code 1 with flags 1 to frozen apps and got error -2147483646",
                "I/Watchdog( 1): WAITED_HALF¶I/pre_watchdog( 1): Blocked in handler on main thread (main)",
                "========================================¶2026-01-02 03:04:05 system_server_pre_watchdog (text, 90 bytes)¶Subject: Blocked in handler on main thread (main)",
                "Jan  2 03:04:05 host kernel: [ 1.000000] binder: 7: binder_alloc_buf size 7000000 failed, no address space",
                "[Fri Jan  2 03:04:05 2026] binder_alloc: 7: binder_alloc_buf size 2000 failed, no address space¶binder_alloc: allocated: 2048 (num: 4",
                "I/System( 1): fdtrack enable threshold reached, enabling",
                "E/Parcel( 7): fcntl(F_DUPFD_CLOEXEC) failed in Parcel::read, i is 0, fds[i] is -1, fd_count is 1, error: Bad file descriptor",
                "E/Db( 7): Cursor window allocation of 2048 kb failed. # Open Cursors=1 (# cursors opened by this proc=1)",
                "W/TelephonyRegistry( 1): Pid 7 has exceeded half the number of permissible registered listeners. Now at 25",
                "E/Auth( 7): com.google.firebase.FirebaseTooManyRequestsException: blocked",
                "[ 1.000000] binder_alloc: 7: binder_alloc_buf size 600000 failed, no address space¶[ 1.000001] binder_alloc: allocated: 600008 (num: 2 largest: 600000)"
            })
    void routineLinesRaiseNothing(String text) {
        Pastes.check(analyze(text, WATCHED), "findings=0; stderr=");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            6.1/unfreed-requests | findings=1; resource=transaction_buffer; holder=pid 114; culprit=null; value=1040000
            6.1/kept-replies     | findings=1; resource=transaction_buffer; holder=pid 114; culprit=null
            6.1/stuck-oneway     | findings=1; resource=oneway_buffer; holder=pid 114; culprit=pid 120
            6.12/stuck-oneway    | findings=1; resource=oneway_buffer; holder=pid 164; culprit=pid 169
            6.1/oneway-spam      | findings=1; severity=warning; holder=pid 114; culprit=pid 119
            6.1/descriptors      | findings=1; resource=descriptors; holder=pid 114; culprit=null
            6.1/one-huge-call    | findings=0
            6.1/healthy          | findings=0
            6.1/deadlock         | findings=0
            """)
    void aRealDriversLogNamesTheReceiverAndNeverTheCallThatFailed(String scenario, String conditions) {
        Pastes.check(Texts.analyze(SharedFiles.resolve("strain/" + scenario + "/dmesg.txt")), conditions);
    }

    @Test
    void aBurstThatTheStatsShowToHaveDrainedIsOnlyMentioned() {
        Pastes.check(Texts.analyzeSeries(SharedFiles.resolve("strain/6.1/oneway-spam")), "findings=0; stderr~drained");
    }
}
