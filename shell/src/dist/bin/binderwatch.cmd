@echo off
rem Starts binderwatch. JAVA_HOME chooses the Java, and JAVA_OPTS adds options such as -Xmx1g.
setlocal
set "BINDERWATCH_JAVA=java"
if defined JAVA_HOME set "BINDERWATCH_JAVA=%JAVA_HOME%\bin\java.exe"
rem Java refuses to start with two collectors, so ours gives way to one that the user has chosen.
set "BINDERWATCH_GC=-XX:+UseSerialGC"
set JAVA_ 2>nul | "%SystemRoot%\System32\findstr.exe" /r /c:"^JAVA_OPTS=.*-XX:+Use[A-Za-z0-9]*GC" /c:"^JAVA_TOOL_OPTIONS=.*-XX:+Use[A-Za-z0-9]*GC" >nul && set "BINDERWATCH_GC="
rem A JVM that cannot start exits 1, which means that a leak was found. --dry-run does all but call the main method.
"%BINDERWATCH_JAVA%" -XX:TieredStopAtLevel=1 %BINDERWATCH_GC% %JAVA_OPTS% --dry-run -jar "%~dp0..\binderwatch.jar" 1>&2
if not "%ERRORLEVEL%"=="0" (
    echo Java could not start binderwatch, which needs Java 17 or later. Check JAVA_HOME, JAVA_OPTS and the free memory. 1>&2
    exit /b 2
)
"%BINDERWATCH_JAVA%" -XX:TieredStopAtLevel=1 %BINDERWATCH_GC% %JAVA_OPTS% -jar "%~dp0..\binderwatch.jar" %*
exit /b %ERRORLEVEL%
