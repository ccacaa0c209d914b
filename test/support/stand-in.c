/* Stands in for a Windows JVM, or any other program, and logs what happens to it in C:\events: one JSON array a line.
 *
 *   -XshowSettings:properties   answers as a JVM whose version is in STAND-IN.version
 *   STAND_IN_EXIT is set        exits with that code once it has logged its start
 *   C:\crash exists             removes that file, and fails
 *   C:\chatter exists           removes that file, and prints 9 MB
 *   C:\broken exists            fails at once
 *   C:\family exists            starts a copy of itself, which has no console and so gets no Ctrl-C
 *   C:\stubborn exists          ignores Ctrl-C
 */
#include <stdio.h>
#include <stdlib.h>
#include <wchar.h>
#include <windows.h>

static void log_event(const char *name, int count, wchar_t **words) {
  FILE *events = fopen("C:\\events", "ab");
  fprintf(events, "[\"%s\"", name);
  for (int i = 0; i < count; i++) {
    fputs(",\"", events);
    for (const wchar_t *c = words[i]; *c; c++) fprintf(events, "\\u%04x", *c);
    fputs("\"", events);
  }
  fputs("]\n", events);
  fclose(events);
}

static BOOL WINAPI on_control(DWORD event) {
  if (event != CTRL_C_EVENT) return FALSE;
  if (GetFileAttributesA("C:\\stubborn") != INVALID_FILE_ATTRIBUTES) {
    log_event("ignored", 0, NULL);
    return TRUE;
  }
  Sleep(300); /* as a shutdown hook would */
  log_event("shut down", 0, NULL);
  ExitProcess(130);
}

static int show_settings(void) {
  char path[MAX_PATH + 16], version[16] = "";
  GetModuleFileNameA(NULL, path, MAX_PATH);
  FILE *file = fopen(strcat(path, ".version"), "r");
  if (!file || !fgets(version, sizeof version, file)) return 1;
  for (int level = 0; level < 2; level++) *strrchr(path, '\\') = 0;
  fprintf(stderr, "Property settings:\n    java.home = %s\n    java.specification.version = %s\n", path, version);
  return 0;
}

static void start_child(void) {
  char self[MAX_PATH], line[] = "stand-in --child";
  STARTUPINFOA start = {sizeof start};
  PROCESS_INFORMATION child;
  GetModuleFileNameA(NULL, self, MAX_PATH);
  CreateProcessA(self, line, NULL, NULL, FALSE, DETACHED_PROCESS, NULL, NULL, &start, &child);
}

int wmain(int count, wchar_t **words, wchar_t **environment) {
  if (count > 1 && !wcscmp(words[1], L"-XshowSettings:properties")) return show_settings();
  if (getenv("STAND_IN_EXIT")) {
    log_event("start", count, words);
    return atoi(getenv("STAND_IN_EXIT"));
  }
  if (count == 2 && !wcscmp(words[1], L"--child")) {
    log_event("child", 0, NULL);
    Sleep(INFINITE);
  }
  if (GetFileAttributesA("C:\\family") != INVALID_FILE_ATTRIBUTES) start_child();
  SetConsoleCtrlHandler(on_control, TRUE);
  int variables = 0;
  while (environment[variables]) variables++;
  wchar_t *folder = _wgetcwd(NULL, 0);
  log_event("environment", variables, environment);
  log_event("folder", 1, &folder);
  log_event("start", count, words);
  if (GetFileAttributesA("C:\\broken") != INVALID_FILE_ATTRIBUTES) return 7;
  puts("the stand-in has started");
  fflush(stdout);
  while (!DeleteFileA("C:\\crash")) {
    if (DeleteFileA("C:\\chatter")) {
      for (int line = 0; line < 900; line++) printf("%010000d\n", line);
      log_event("chattered", 0, NULL);
    }
    Sleep(100);
  }
  return 1;
}
