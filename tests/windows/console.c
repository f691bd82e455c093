/* Starts a command on a console of its own, and plays its user. Usage: console PROGRAM [ARGUMENTS]
   It answers each line of standard input with one line, and ends the command when that input closes. */
#include <stdio.h>
#include <string.h>
#include <windows.h>

static HANDLE open_console(const wchar_t *part) {
    return CreateFileW(part, GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_WRITE, NULL, OPEN_EXISTING, 0, NULL);
}

static BOOL WINAPI ignore(DWORD event) {
    return event == CTRL_C_EVENT;
}

/* All rows as one line, which undoes their wrapping. */
static void print_screen(void) {
    static wchar_t cells[1 << 16];
    static char text[3 << 16];
    HANDLE screen = open_console(L"CONOUT$");
    DWORD count = 0;
    ReadConsoleOutputCharacterW(screen, cells, ARRAYSIZE(cells), (COORD){0, 0}, &count);
    fwrite(text, 1, WideCharToMultiByte(CP_UTF8, 0, cells, count, text, sizeof text, NULL, NULL), stdout);
    CloseHandle(screen);
}

static void press_enter(void) {
    INPUT_RECORD key = {KEY_EVENT, {.KeyEvent = {TRUE, 1, VK_RETURN, 0, {L'\r'}, 0}}};
    HANDLE keyboard = open_console(L"CONIN$");
    DWORD count;
    WriteConsoleInputW(keyboard, &key, 1, &count);
    CloseHandle(keyboard);
}

/* Wine 8 delivers only Ctrl-C. For any event, Windows starts this thread in every process of the console. */
static void deliver(ULONG_PTR event) {
    void *routine = GetProcAddress(GetModuleHandleW(L"kernelbase"), "CtrlRoutine");
    DWORD ids[16], count = GetConsoleProcessList(ids, ARRAYSIZE(ids));
    for (DWORD index = 0; index < count && index < ARRAYSIZE(ids); index++) {
        if (ids[index] == GetCurrentProcessId()) continue;
        HANDLE process = OpenProcess(PROCESS_ALL_ACCESS, FALSE, ids[index]);
        CreateRemoteThread(process, NULL, 0, routine, (void *)event, 0, NULL);
    }
}

int wmain(void) {
    STARTUPINFOW startup = {.cb = sizeof startup};
    PROCESS_INFORMATION child;
    /* The path of this program has no spaces. */
    wchar_t *command = wcschr(GetCommandLineW(), L' ') + 1;
    if (!CreateProcessW(NULL, command, NULL, NULL, FALSE, CREATE_NO_WINDOW, NULL, NULL, &startup, &child)) return 1;
    FreeConsole();
    while (!AttachConsole(child.dwProcessId) && WaitForSingleObject(child.hProcess, 1) == WAIT_TIMEOUT) {}
    SetConsoleCtrlHandler(ignore, TRUE);

    for (char line[32]; fgets(line, sizeof line, stdin); puts(""), fflush(stdout)) {
        DWORD code, ids[16];
        if (!strcmp(line, "screen\n")) print_screen();
        if (!strcmp(line, "enter\n")) press_enter();
        if (!strcmp(line, "ctrl-c\n")) GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0);
        if (!strcmp(line, "ctrl-break\n")) deliver(CTRL_BREAK_EVENT);
        if (!strcmp(line, "close\n")) deliver(CTRL_CLOSE_EVENT);
        if (!strcmp(line, "kill\n")) TerminateProcess(child.hProcess, 9);
        if (!strcmp(line, "processes\n")) printf("%lu", GetConsoleProcessList(ids, ARRAYSIZE(ids)) - 1);
        if (!strcmp(line, "exit-code\n") && GetExitCodeProcess(child.hProcess, &code) && code != STILL_ACTIVE)
            printf("%lu", code);
    }
    TerminateProcess(child.hProcess, 9);
    return 0;
}
