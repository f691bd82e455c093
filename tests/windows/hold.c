/* Keeps a file open as Excel does, until standard input closes. Usage: hold FILE [shared]
   With "shared", others may write to it too, as with a GeoPackage in QGIS. */
#include <stdio.h>
#include <windows.h>

int wmain(int count, wchar_t **arguments) {
    DWORD sharing = FILE_SHARE_READ | (count > 2 ? FILE_SHARE_WRITE : 0);
    HANDLE file = CreateFileW(arguments[1], GENERIC_READ | GENERIC_WRITE, sharing, NULL, OPEN_EXISTING, 0, NULL);
    puts(file == INVALID_HANDLE_VALUE ? "failed" : "held");
    fflush(stdout);
    while (getchar() != EOF) {}
    return 0;
}
