package dev.binderwatch.lab.sim;

/**
 * What kind of phone to simulate.
 *
 * @param perHour objects leaked per hour of device time
 * @param apps how many healthy apps run: 90 makes its dumps the size of a real phone's
 * @param churn short-lived processes alive at a time, each under a new name every 30 seconds
 */
public record Spec(int sdk, Root root, Leak leak, double perHour, int apps, int churn) {
    /** How root can be had. */
    public enum Root {
        NONE,
        ADBD,
        AOSP_SU,
        MAGISK_SU
    }

    public static Spec of(int sdk, Root root, Leak leak, double perHour) {
        return new Spec(sdk, root, leak, perHour, 10, 1);
    }

    public Spec sized(int appCount, int churnCount) {
        return new Spec(sdk, root, leak, perHour, appCount, churnCount);
    }

    Spec leaking(double objectsAnHour) {
        return new Spec(sdk, root, leak, objectsAnHour, apps, churn);
    }

    String release() {
        return switch (sdk) {
            case 19 -> "4.4";
            case 23 -> "6.0";
            case 24, 25 -> "7";
            case 26, 27 -> "8.1";
            case 28, 29, 30, 31 -> Integer.toString(sdk - 19);
            default -> Integer.toString(sdk - 20);
        };
    }
}
