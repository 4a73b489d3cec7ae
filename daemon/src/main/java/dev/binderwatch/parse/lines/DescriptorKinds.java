package dev.binderwatch.parse.lines;

/** Sorts file descriptors by what they point to, as {@code ls -l}, {@code lsof} and tombstones print it. */
public final class DescriptorKinds {
    private DescriptorKinds() {}

    /** The target, without what tells one such descriptor from the next. */
    public static String of(String target) {
        if (target.startsWith("/dev/ashmem")) {
            return "ashmem"; // From Android 11, the boot id follows.
        }
        if (target.startsWith("/dev/")) {
            return target.replaceFirst("[\\d ].*", "");
        }
        if (target.startsWith("/memfd:") || target.startsWith("/dmabuf")) {
            return target.substring(1).replaceFirst("\\W.*", "");
        }
        return target.startsWith("/")
                ? "file"
                : target.replaceFirst("^(?:anon_inode:)?\\[?", "").replaceFirst("[:\\] ].*", "");
    }
}
