; Compiled by packaging/build.py, which defines VERSION, BUNDLE, ICON and OUTPUT.
; Plans, records and settings are never in the program's folder, and nothing here touches them.
Unicode true
; The official NSIS has only x86 stubs. Such a setup program installs a 64-bit one just as well.
Target x86-unicode
ManifestDPIAware true
SetCompressor /SOLID lzma
Name "ASPlan"
OutFile "${OUTPUT}"
BrandingText "ASPlan ${VERSION}"

VIProductVersion "${VERSION}.0"
VIAddVersionKey "ProductName" "ASPlan"
VIAddVersionKey "ProductVersion" "${VERSION}"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "FileDescription" "ASPlan Setup"
VIAddVersionKey "LegalCopyright" "The ASPlan authors"

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\ASPlan"
!define PLAN_TYPE "ASPlan.Plan"
!define ASSOCIATIONS_CHANGED 0x08000000

!define MULTIUSER_EXECUTIONLEVEL Highest
!define MULTIUSER_MUI
!define MULTIUSER_USE_PROGRAMFILES64
!define MULTIUSER_INSTALLMODE_COMMANDLINE
!define MULTIUSER_INSTALLMODE_DEFAULT_CURRENTUSER
!define MULTIUSER_INSTALLMODE_DEFAULT_REGISTRY_KEY "${UNINSTALL_KEY}"
!define MULTIUSER_INSTALLMODE_DEFAULT_REGISTRY_VALUENAME "InstallLocation"
!define MULTIUSER_INSTALLMODE_INSTDIR "ASPlan"
!define MULTIUSER_INSTALLMODE_INSTDIR_REGISTRY_KEY "${UNINSTALL_KEY}"
!define MULTIUSER_INSTALLMODE_INSTDIR_REGISTRY_VALUENAME "InstallLocation"
!define MULTIUSER_INSTALLMODE_FUNCTION KeepGivenFolder
!include MultiUser.nsh
!include MUI2.nsh
!include FileFunc.nsh
!include x64.nsh

Var GivenFolder

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MULTIUSER_PAGE_INSTALLMODE
!insertmacro MUI_PAGE_INSTFILES
!define MUI_FINISHPAGE_TEXT "Start ASPlan from the Start menu, or double-click a plan file."
!insertmacro MUI_PAGE_FINISH
!define MUI_UNCONFIRMPAGE_TEXT_TOP "ASPlan will be removed. Your plans, records and settings stay."
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE "English"

Function .onInit
  ${IfNot} ${RunningX64}
    MessageBox MB_ICONSTOP "ASPlan needs 64-bit Windows." /SD IDOK
    SetErrorLevel 2
    Abort
  ${EndIf}
  ; Where every release has put its keys, and where an x86 program would not look by itself.
  SetRegView 64
  StrCpy $GivenFolder $INSTDIR
  !insertmacro MULTIUSER_INIT
FunctionEnd

; The mode is set at the start, and again on its page. Each time resets the folder that /D= gave.
Function KeepGivenFolder
  ${If} $GivenFolder != ""
    StrCpy $INSTDIR $GivenFolder
  ${EndIf}
FunctionEnd

Function un.onInit
  SetRegView 64
  StrCpy $R9 $INSTDIR
  !insertmacro MULTIUSER_UNINIT
  StrCpy $INSTDIR $R9
FunctionEnd

; A program that is running cannot be opened for writing, and must not be half replaced.
!macro WaitUntilClosed PROGRAM
  ${DoWhile} ${FileExists} "$INSTDIR\${PROGRAM}"
    ClearErrors
    FileOpen $0 "$INSTDIR\${PROGRAM}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${ExitDo}
    ${EndIf}
    ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL "Close ASPlan first." /SD IDCANCEL IDRETRY`
      SetErrorLevel 2
      Abort
    ${EndIf}
  ${Loop}
!macroend

; By name, never the whole folder: someone may have saved a plan there.
!macro RemoveProgram
  !insertmacro WaitUntilClosed "asplan-gui.exe"
  !insertmacro WaitUntilClosed "asplan.exe"
  ${If} ${FileExists} "$INSTDIR\asplan-gui.exe"
    RMDir /r "$INSTDIR\_internal"
  ${EndIf}
  Delete "$INSTDIR\asplan-gui.exe"
  Delete "$INSTDIR\asplan.exe"
  Delete "$INSTDIR\THIRD-PARTY-NOTICES.txt"
!macroend

Section
  !insertmacro RemoveProgram
  SetOutPath "$INSTDIR"
  File /r "${BUNDLE}\*"
  WriteUninstaller "$INSTDIR\Uninstall.exe"
  CreateShortcut "$SMPROGRAMS\ASPlan.lnk" "$INSTDIR\asplan-gui.exe"

  WriteRegStr ShCtx "Software\Classes\.asplan" "" "${PLAN_TYPE}"
  WriteRegStr ShCtx "Software\Classes\${PLAN_TYPE}" "" "ASPlan sampling plan"
  WriteRegStr ShCtx "Software\Classes\${PLAN_TYPE}\DefaultIcon" "" "$INSTDIR\asplan-gui.exe,0"
  WriteRegStr ShCtx "Software\Classes\${PLAN_TYPE}\shell\open\command" "" '"$INSTDIR\asplan-gui.exe" "%1"'
  System::Call "shell32::SHChangeNotify(i ${ASSOCIATIONS_CHANGED}, i 0, p 0, p 0)"

  WriteRegStr ShCtx "${UNINSTALL_KEY}" "DisplayName" "ASPlan"
  WriteRegStr ShCtx "${UNINSTALL_KEY}" "DisplayVersion" "${VERSION}"
  WriteRegStr ShCtx "${UNINSTALL_KEY}" "DisplayIcon" "$INSTDIR\asplan-gui.exe"
  WriteRegStr ShCtx "${UNINSTALL_KEY}" "InstallLocation" "$INSTDIR"
  WriteRegStr ShCtx "${UNINSTALL_KEY}" "UninstallString" '"$INSTDIR\Uninstall.exe" /$MultiUser.InstallMode'
  WriteRegStr ShCtx "${UNINSTALL_KEY}" "QuietUninstallString" '"$INSTDIR\Uninstall.exe" /$MultiUser.InstallMode /S'
  WriteRegDWORD ShCtx "${UNINSTALL_KEY}" "NoModify" 1
  WriteRegDWORD ShCtx "${UNINSTALL_KEY}" "NoRepair" 1
  ${GetSize} "$INSTDIR" "/S=0K" $0 $1 $2
  WriteRegDWORD ShCtx "${UNINSTALL_KEY}" "EstimatedSize" $0
SectionEnd

Section "Uninstall"
  !insertmacro RemoveProgram
  Delete "$INSTDIR\Uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\ASPlan.lnk"
  DeleteRegKey ShCtx "Software\Classes\.asplan"
  DeleteRegKey ShCtx "Software\Classes\${PLAN_TYPE}"
  DeleteRegKey ShCtx "${UNINSTALL_KEY}"
  System::Call "shell32::SHChangeNotify(i ${ASSOCIATIONS_CHANGED}, i 0, p 0, p 0)"
SectionEnd
