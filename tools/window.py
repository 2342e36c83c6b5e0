"""Tests the add-on in Blender's window, with simulated events: `python tools/window.py BLENDER [PICTURES]`.

With a folder for PICTURES, ImageMagick's `import` saves the screen wherever the test asks for it.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SECONDS = "900"
_NO_SPLASH = "import bpy; bpy.context.preferences.view.show_splash = False; bpy.ops.wm.save_userpref()"


def passes(blender: str, pictures: Path | None) -> bool:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        options = {"env": os.environ | {"BLENDER_USER_RESOURCES": str(folder / "profile")}, "cwd": folder}
        shutil.copytree(ROOT / "tests" / "window", folder / "window")
        shutil.copy(ROOT / "docs" / "tutorials" / "engine-parts.obj", folder / "window")
        subprocess.run([sys.executable, ROOT / "tools" / "package.py", folder], check=True, capture_output=True)
        install = ["-c", "extension", "install-file", "-r", "user_default", "-e", *folder.glob("*.zip")]
        for arguments in (install, ["-b", "--python-expr", _NO_SPLASH]):
            subprocess.run([blender, *arguments], check=True, capture_output=True, **options)
        command = [blender, "--enable-event-simulate", "-p", "0", "0", "1600", "1000", "--python", "window/stories.py"]
        command += ["--", "pictures"] * bool(pictures)
        streams, lines = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}, []
        with subprocess.Popen(["timeout", SECONDS, *command], text=True, **streams, **options) as process:
            for line in process.stdout:
                if line.startswith("PICTURE ") and pictures:
                    name = line.split()[1]
                    subprocess.run(["import", "-window", "root", pictures / f"{name}.png"], check=True)
                    (folder / name).touch()
                else:
                    print(line, end="", flush=True)
                    lines.append(line)
    # Blender only prints what fails in a panel or an overlay.
    return "ALL PASSED\n" in lines and not any(line.startswith("Traceback") for line in lines)


if __name__ == "__main__":
    if not (program := shutil.which(sys.argv[1])):
        sys.exit(f"{sys.argv[1]} was not found. Name the Blender program: make test-window BLENDER=PATH")
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        os.execvp("xvfb-run", ["xvfb-run", "-a", "-s", "-screen 0 1600x1000x24", sys.executable, *sys.argv])
    if pictures := Path(sys.argv[2]) if sys.argv[2:] else None:
        pictures.mkdir(parents=True, exist_ok=True)
    sys.exit(not passes(str(Path(program).absolute()), pictures))
