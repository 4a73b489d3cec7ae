@echo off
rem Starts binderwatch. JAVA_HOME chooses the Java, and JAVA_OPTS adds options such as -Xmx1g.
setlocal
set "BINDERWATCH_JAVA=java"
if defined JAVA_HOME set "BINDERWATCH_JAVA=%JAVA_HOME%\bin\java.exe"
"%BINDERWATCH_JAVA%" -XX:+UseSerialGC %JAVA_OPTS% -jar "%~dp0..\binderwatch.jar" %*
exit /b %ERRORLEVEL%
