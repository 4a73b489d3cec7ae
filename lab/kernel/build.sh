#!/usr/bin/env bash
# Builds a guest with Debian's kernel, its binder module, mksh and toybox into the folder given.
# Needs gcc, cpio, mksh and toybox, and apt's package lists. The kernel is unpacked, not installed.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
mkdir -p "${1:?usage: build.sh OUTPUT_FOLDER}"
cd "$1"

if [[ ! -f vmlinuz ]]; then
    package=$(apt-cache depends linux-image-amd64 | awk '/Depends: linux-image/ && !seen++ { print $2 }')
    apt-get download -qq -o APT::Sandbox::User="$(id -un)" "$package"
    dpkg-deb --fsys-tarfile "$package"_*.deb |
        tar -x --wildcards './boot/vmlinuz-*' '*/virtio*.ko' '*failover.ko' '*/binder_linux.ko'
    rm "$package"_*.deb
    cp boot/vmlinuz-* vmlinuz
fi

rm -rf root
mkdir -p root/{bin,dev,proc,sys,modules}
order=10
for module in virtio_ring virtio virtio_pci_modern_dev virtio_pci_legacy_dev virtio_pci failover net_failover virtio_net; do
    cp "$(find lib -name "$module.ko")" "root/modules/$((order++))-$module.ko"
done
cp "$(find lib -name binder_linux.ko)" root/
install "$here/init" root/init
for program in workload traffic serve; do
    gcc -O2 -Wall -Werror -static -pthread -o "root/bin/$program" "$here/$program.c"
done
for tool in mksh toybox; do
    cp "$(command -v "$tool")" root/bin/
    ldd "root/bin/$tool" | grep -o '/[^ ]*' | xargs cp --parents --dereference -t root
done
for tool in $(toybox); do
    [[ -e root/bin/$tool ]] || ln -s toybox "root/bin/$tool"
done
(cd root && find . | cpio --quiet -o -H newc) >initramfs
