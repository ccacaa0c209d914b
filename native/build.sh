#!/bin/sh
# Builds keeper.exe, or the file that is named, with Debian 12's gcc-mingw-w64-x86-64-win32.
here=$(dirname "$0")
exec x86_64-w64-mingw32-gcc -Os -Wall -Wextra -Werror -s -nostdlib -fno-ident -Wl,--entry=start,--no-insert-timestamp \
  -o "${1:-$here/keeper.exe}" "$here/keeper.c" -lkernel32
