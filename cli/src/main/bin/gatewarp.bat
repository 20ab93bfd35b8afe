@echo off
rem Starts Gatewarp from the jar in ..\lib. JAVA_HOME picks the JVM, and JAVA_OPTS is passed to it.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
"%JAVA%" -XX:+UseSerialGC -XX:FreqInlineSize=160 -XX:InlineSmallCode=1200 ^
  -XX:Tier4MinInvocationThreshold=30 -XX:Tier4BackEdgeThreshold=2000000 ^
  -Dio.netty.noUnsafe=true -Dkryo.unsafe=false -Dio.netty.leakDetection.level=disabled ^
  %JAVA_OPTS% -jar "%~dp0..\lib\gatewarp.jar" %*
exit /b %ERRORLEVEL%
