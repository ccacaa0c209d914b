/* keeper.exe LIMIT PROGRAM [ARGUMENT...]
 *
 * Stands between the service wrapper and the program, and does what the wrapper cannot:
 *   - the program and all that it starts end with the keeper, and the keeper ends with the wrapper;
 *   - a failed program starts again after a growing pause, until it has failed LIMIT times in a row (0: no limit).
 *
 * keeper.exe is committed so that building needs no compiler. build.sh makes it, and a test compares the bytes.
 */
#include <windows.h>
#include <tlhelp32.h>

enum { FIRST_PAUSE = 3000, LONGEST_PAUSE = 60000, HEALTHY_AFTER = 60000 };

static HANDLE stopping;

/* The program shares our console, and so gets the wrapper's Ctrl-C too. */
static BOOL WINAPI on_control(DWORD event) {
  (void)event;
  return SetEvent(stopping);
}

static HANDLE open_wrapper(void) {
  PROCESSENTRY32W entry = {.dwSize = sizeof entry};
  HANDLE all = CreateToolhelp32Snapshot(TH32CS_SNAPPROCESS, 0);
  BOOL more = Process32FirstW(all, &entry);
  while (more && entry.th32ProcessID != GetCurrentProcessId()) more = Process32NextW(all, &entry);
  CloseHandle(all);
  return more ? OpenProcess(SYNCHRONIZE, FALSE, entry.th32ParentProcessID) : NULL;
}

/* The wrapper copies this into its log. */
static DWORD fail(const char *line) {
  DWORD error = GetLastError(), written;
  WriteFile(GetStdHandle(STD_ERROR_HANDLE), line, lstrlenA(line), &written, NULL);
  return error ? error : 1;
}

/* Gives the program's exit code, once nothing of it is left. */
static DWORD run(WCHAR *command, HANDLE wrapper) {
  JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits = {.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE};
  STARTUPINFOW start = {.cb = sizeof start,
                        .dwFlags = STARTF_USESTDHANDLES,
                        .hStdInput = GetStdHandle(STD_INPUT_HANDLE),
                        .hStdOutput = GetStdHandle(STD_OUTPUT_HANDLE),
                        .hStdError = GetStdHandle(STD_ERROR_HANDLE)};
  PROCESS_INFORMATION program;
  if (!CreateProcessW(NULL, command, NULL, NULL, TRUE, CREATE_SUSPENDED, NULL, NULL, &start, &program))
    ExitProcess(fail("keeper: cannot start the program; the service's exit code is the Windows error\r\n"));
  HANDLE job = CreateJobObjectW(NULL, NULL);
  if (!SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits, sizeof limits) ||
      !AssignProcessToJobObject(job, program.hProcess)) {
    DWORD error = fail("keeper: cannot put the program in a job\r\n");
    TerminateProcess(program.hProcess, error);
    ExitProcess(error);
  }
  ResumeThread(program.hThread);

  HANDLE ends[] = {program.hProcess, wrapper};
  DWORD code = 1;
  if (WaitForMultipleObjects(2, ends, FALSE, INFINITE) == WAIT_OBJECT_0) GetExitCodeProcess(program.hProcess, &code);
  CloseHandle(job);
  CloseHandle(program.hThread);
  CloseHandle(program.hProcess);
  return code;
}

void start(void) {
  /* What follows LIMIT reaches the program exactly as the wrapper quoted it. */
  WCHAR *rest = GetCommandLineW();
  for (BOOL quoted = FALSE; *rest && (quoted || *rest != ' '); rest++) quoted ^= *rest == '"';
  DWORD limit = 0;
  while (*rest == ' ') rest++;
  while (*rest >= '0' && *rest <= '9') limit = limit * 10 + (*rest++ - '0');
  while (*rest == ' ') rest++;

  HANDLE wrapper = open_wrapper();
  if (!wrapper) ExitProcess(fail("keeper: cannot watch the wrapper\r\n"));
  stopping = CreateEventW(NULL, TRUE, FALSE, NULL);
  SetConsoleCtrlHandler(on_control, TRUE);
  HANDLE ends[] = {stopping, wrapper};
  for (DWORD failures = 0, pause = FIRST_PAUSE;; pause = min(2 * pause, LONGEST_PAUSE)) {
    ULONGLONG began = GetTickCount64();
    DWORD code = run(rest, wrapper);
    if (code == 0 || WaitForSingleObject(stopping, 0) == WAIT_OBJECT_0) ExitProcess(code);
    if (GetTickCount64() - began >= HEALTHY_AFTER) {
      failures = 0;
      pause = FIRST_PAUSE;
    } else if (++failures == limit) {
      ExitProcess(code);
    }
    if (WaitForMultipleObjects(2, ends, FALSE, pause) != WAIT_TIMEOUT) ExitProcess(0);
  }
}
