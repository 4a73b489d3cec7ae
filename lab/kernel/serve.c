/* Runs one command for each connection to port 5000, in mksh, as adbd would. The command ends with a NUL. */
#include <netinet/in.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

static void run(int client) {
    static char command[8192];
    size_t length = 0;
    while (length < sizeof command - 1 && read(client, command + length, 1) == 1 && command[length]) length++;
    signal(SIGCHLD, SIG_DFL);
    dup2(client, STDOUT_FILENO);
    dup2(client, STDERR_FILENO);
    close(client);
    execl("/bin/mksh", "sh", "-c", command, (char *)NULL);
    _exit(127);
}

int main(void) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_port = htons(5000)};
    int server = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (bind(server, (struct sockaddr *)&address, sizeof address) || listen(server, 16)) {
        perror("port 5000");
        return 1;
    }
    signal(SIGCHLD, SIG_IGN);
    puts("binder lab ready");
    fflush(stdout);
    for (;;) {
        int client = accept(server, NULL, NULL);
        if (client >= 0 && !fork()) run(client);
        close(client);
    }
}
