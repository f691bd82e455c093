"""The Windows program under Wine, with stand-ins for a console's user and for Excel."""

import contextlib
import select
import shutil
import subprocess
from pathlib import Path

from support import PATIENCE, ROOT, environment, eventually, run


def windows_path(path):
    return "Z:" + str(path).replace("/", "\\")


def read_line(process):
    assert select.select([process.stdout], [], [], PATIENCE)[0], f"no answer from {process.args}"
    return process.stdout.readline().rstrip()


class Console:
    def __init__(self, process):
        self.process = process

    def send(self, action):
        print(action, file=self.process.stdin, flush=True)
        return read_line(self.process)

    def wait_for(self, text):
        return eventually(f"{text!r} on the screen", lambda: text in (screen := self.send("screen")) and screen)

    def exit_code(self):
        return int(eventually("the program to end", lambda: self.send("exit-code")))


class Wine:
    """A prefix of its own below `folder`, so that stopping it ends nobody else's programs."""

    def __init__(self, folder, program):
        self.folder, self.program = folder, program
        # With no display and no winebrowser, nothing opens. Mono and Gecko would be downloaded.
        disabled = "mscoree,mshtml,winebrowser.exe,winemenubuilder.exe="
        self.env = environment(
            WINEPREFIX=str(folder / "prefix"), WINEDEBUG="-all", WINEDLLOVERRIDES=disabled, LC_ALL="C.UTF-8"
        )
        # A double-click can give no flags.
        self.env.update(LINECOVER_LISTEN="127.0.0.1:0", LINECOVER_HTTP="127.0.0.1:0")
        for name in ("DISPLAY", "WAYLAND_DISPLAY"):
            self.env.pop(name, None)

    def start(self):
        (self.folder / "prefix").mkdir()
        # Wine's services outlive the command that starts them, and would keep its pipes open.
        quiet = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        for command in (["wineserver", f"--persistent={PATIENCE}"], ["wine", "wineboot", "--init"]):
            subprocess.run(command, env=self.env, check=True, timeout=PATIENCE, **quiet)
        compiler, sources = "x86_64-w64-mingw32-gcc", ROOT / "tests/windows"
        library = self.folder / "prefix/drive_c/windows/system32/bcryptprimitives.dll"
        if not library.exists():
            run(compiler, "-shared", sources / "bcryptprimitives.c", "-o", library)
        for name in ("console", "hold"):
            run(compiler, "-municode", sources / f"{name}.c", "-o", self.folder / f"{name}.exe")
        shutil.copy(self.folder / "console.exe", self.folder / "explorer.exe")

    def stop(self):
        run("wineserver", "--kill", env=self.env, code=None)

    def run(self, *arguments, cwd, code=0):
        command = ["wine", self.program, *map(str, arguments)]
        done = subprocess.run(
            command, input="", capture_output=True, encoding="utf-8", timeout=PATIENCE, env=self.env, cwd=cwd
        )
        assert done.returncode == code, done
        return done

    @contextlib.contextmanager
    def helper(self, name, *arguments, cwd):
        command = ["wine", self.folder / f"{name}.exe", *map(str, arguments)]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        with subprocess.Popen(command, encoding="utf-8", env=self.env, cwd=cwd, **pipes) as process:
            try:
                yield process
            finally:
                process.stdin.close()
                with contextlib.suppress(subprocess.TimeoutExpired):
                    process.wait(10)
                process.kill()

    @contextlib.contextmanager
    def console(self, *arguments, cwd, parent="console"):
        with self.helper(parent, windows_path(self.program), *arguments, cwd=cwd) as process:
            yield Console(process)

    @contextlib.contextmanager
    def holding(self, path, *sharing):
        with self.helper("hold", windows_path(path), *sharing, cwd=path.parent) as process:
            assert read_line(process) == "held"
            yield

    def temporary_folders(self):
        return list(self.folder.glob("prefix/drive_c/users/*/**/Temp/linecover-*"))

    def worker_count(self):
        count = 0
        for path in Path("/proc").glob("[0-9]*/cmdline"):
            with contextlib.suppress(OSError):
                words = path.read_bytes().decode(errors="replace")
                count += windows_path(self.program) in words and "--exit-with-parent" in words
        return count
