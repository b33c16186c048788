"""A compiler launcher that makes a second build of ropsim cheap.

  reuse_objects.py index BUILD SOURCE COPY INDEX
      Notes the objects of the finished BUILD of SOURCE. Fails if COPY lacks a file that they read.
  reuse_objects.py compile INDEX COPY ITS_BUILD COMPILER ARGUMENT...
      Copies the object that the same command made of the same text, or else compiles at -O0.
"""
import filecmp
import hashlib
import os
import shutil
import sys


def key(words, directory, source, build):
    """Of a command, whatever folders it runs in and whichever files it writes."""
    kept = []
    for before, word in zip(words, words[1:]):
        if before in ("-o", "-MT", "-MF") or word in ("-o", "-MT", "-MF", "-MD", "-Werror"):
            continue
        if before == "-c":
            word = os.path.join(directory, word)
        kept.append(word.replace(build, "BUILD").replace(source, "SOURCE"))
    return hashlib.sha256("\0".join(kept).encode()).hexdigest()


def after(words, option):
    return words[words.index(option) + 1]


def make_index(build, source, copy, index):
    import json
    import shlex
    import subprocess
    read = subprocess.run(["ninja", "-C", build, "-t", "deps"], capture_output=True, text=True,
                          check=True).stdout
    for name in {line.strip() for line in read.splitlines() if line.startswith(" ")}:
        path = os.path.realpath(os.path.join(build, name))
        is_source = path.startswith(source + "/") and not path.startswith(build + "/")
        if is_source and os.path.exists(path) and not os.path.exists(copy + path[len(source):]):
            sys.exit(f"the build reads {path}, which a clone does not have")
    os.mkdir(index)
    with open(f"{build}/compile_commands.json") as commands:
        for entry in json.load(commands):
            words, directory = shlex.split(entry["command"]), entry["directory"]
            name = f"{index}/{key(words, directory, source, build)}"
            if not os.path.lexists(name + ".o"):
                os.symlink(os.path.join(directory, after(words, "-o")), name + ".o")
                os.symlink(entry["file"], name + ".cpp")


def compile_or_copy(index, copy, build, *words):
    name = f"{index}/{key(words, os.getcwd(), copy, build)}"
    text = after(words, "-c")
    # Verilator's output and unity files name the folders that they were made in.
    names_folders = os.path.basename(text).startswith(("unity_", "fast.", "slow."))
    if not (os.path.exists(name + ".o")
            and (names_folders or filecmp.cmp(name + ".cpp", text, shallow=False))):
        os.execvp(words[0], [*words, "-O0"])
    shutil.copyfile(name + ".o", after(words, "-o"))


if __name__ == "__main__":
    {"index": make_index, "compile": compile_or_copy}[sys.argv[1]](*sys.argv[2:])
