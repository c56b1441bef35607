; The per-user installer. build.py passes in every ${NAME} that is not defined here.
Target ${TARGET}
SetCompressor /SOLID lzma
SetCompressorDictSize 32
RequestExecutionLevel user
ManifestDPIAware true

!include MUI2.nsh
!include LogicLib.nsh

!define PRODUCT "Job Shop Planner"
!define ENTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\JobShopPlanner"
!define FILE_TYPE "JobShopPlanner.Project"
!define STILL_RUNNING 5 ; exit code
!define CANNOT_WRITE 6

Name "${PRODUCT}"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\${PRODUCT}"
InstallDirRegKey HKCU "${ENTRY}" "InstallLocation"
BrandingText "${PRODUCT} ${VERSION}"

VIProductVersion "${VERSION}.0"
VIAddVersionKey "ProductName" "${PRODUCT}"
VIAddVersionKey "FileDescription" "${PRODUCT} installer"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "LegalCopyright" "MIT licence"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_WELCOMEPAGE_TEXT "This installs ${PRODUCT} ${VERSION} for you alone, so it needs no administrator rights.$\n$\nAn earlier version is replaced. Your projects and settings are kept."
!define MUI_FINISHPAGE_RUN "$INSTDIR\jspgui.exe"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "This removes ${PRODUCT}. Your projects are kept, also those in the folder below."
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; A running executable cannot be opened for writing.
!macro RefuseWhileRunning program
  ${DoWhile} ${FileExists} "${program}"
    ClearErrors
    FileOpen $9 "${program}" a
    ${IfNot} ${Errors}
      FileClose $9
      ${Break}
    ${EndIf}
    MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "${PRODUCT} is running. Save your work, close it, and press Retry." /SD IDCANCEL IDRETRY +3
    SetErrorLevel ${STILL_RUNNING}
    Quit
  ${Loop}
!macroend

!macro RefuseWhileAnyRuns folder
  !insertmacro RefuseWhileRunning "${folder}\jspgui.exe"
  !insertmacro RefuseWhileRunning "${folder}\jsp.exe"
!macroend

; The old version's own uninstaller knows which files were its.
!macro RemoveVersionIn folder
  ${If} ${FileExists} "${folder}\jspgui.exe"
  ${AndIf} ${FileExists} "${folder}\Uninstall.exe"
    DetailPrint "Removing the earlier version"
    ExecWait '"${folder}\Uninstall.exe" /S _?=${folder}'
    Delete "${folder}\Uninstall.exe"
    RMDir "${folder}"
  ${EndIf}
!macroend

Function .onInit
  ReadRegStr $R0 HKCU "${ENTRY}" "InstallLocation"
  ${If} $R0 != ""
    !insertmacro RefuseWhileAnyRuns "$R0"
  ${EndIf}
FunctionEnd

Function RefuseUnwritableFolder
  ClearErrors
  CreateDirectory "$INSTDIR"
  GetTempFileName $0 "$INSTDIR"
  ${If} ${Errors}
    MessageBox MB_ICONSTOP "You cannot write to $INSTDIR. Run the installer again, and choose a folder of your own." /SD IDOK
    SetErrorLevel ${CANNOT_WRITE}
    Quit
  ${EndIf}
  Delete "$0"
FunctionEnd

Section
  !insertmacro RefuseWhileAnyRuns "$INSTDIR"
  Call RefuseUnwritableFolder
  ${If} $R0 != ""
    !insertmacro RefuseWhileAnyRuns "$R0"
    !insertmacro RemoveVersionIn "$R0"
  ${EndIf}
  !insertmacro RemoveVersionIn "$INSTDIR"

  SetOutPath "$INSTDIR"
  File /r "${BUNDLE}\*"
  WriteUninstaller "$INSTDIR\Uninstall.exe"
  SetOutPath "$DOCUMENTS" ; the shortcut's working folder
  CreateShortcut "$SMPROGRAMS\${PRODUCT}.lnk" "$INSTDIR\jspgui.exe"

  WriteRegStr HKCU "${ENTRY}" "DisplayName" "${PRODUCT}"
  WriteRegStr HKCU "${ENTRY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${ENTRY}" "DisplayIcon" "$INSTDIR\jspgui.exe"
  WriteRegStr HKCU "${ENTRY}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${ENTRY}" "UninstallString" '"$INSTDIR\Uninstall.exe"'
  WriteRegStr HKCU "${ENTRY}" "QuietUninstallString" '"$INSTDIR\Uninstall.exe" /S'
  WriteRegDWORD HKCU "${ENTRY}" "EstimatedSize" ${KILOBYTES}
  WriteRegDWORD HKCU "${ENTRY}" "NoModify" 1
  WriteRegDWORD HKCU "${ENTRY}" "NoRepair" 1

  ; Java's pages end in .jsp too, so whatever had the ending gets it back later.
  ReadRegStr $0 HKCU "Software\Classes\.jsp" ""
  ${If} $0 != "${FILE_TYPE}"
    WriteRegStr HKCU "${ENTRY}" "EarlierFileType" "$0"
  ${EndIf}
  WriteRegStr HKCU "Software\Classes\.jsp" "" "${FILE_TYPE}"
  WriteRegStr HKCU "Software\Classes\${FILE_TYPE}" "" "${PRODUCT} project"
  WriteRegStr HKCU "Software\Classes\${FILE_TYPE}\DefaultIcon" "" "$INSTDIR\jspgui.exe,0"
  WriteRegStr HKCU "Software\Classes\${FILE_TYPE}\shell\open\command" "" '"$INSTDIR\jspgui.exe" "%1"'
  System::Call "shell32::SHChangeNotify(i 0x8000000, i 0, p 0, p 0)"
SectionEnd

Section Uninstall
  !insertmacro RefuseWhileAnyRuns "$INSTDIR"
  !include "${REMOVALS}"
  Delete "$INSTDIR\Uninstall.exe"
  RMDir "$INSTDIR" ; only if it is empty
  Delete "$SMPROGRAMS\${PRODUCT}.lnk"

  ReadRegStr $0 HKCU "Software\Classes\.jsp" ""
  ReadRegStr $1 HKCU "${ENTRY}" "EarlierFileType"
  ${If} $0 == "${FILE_TYPE}"
  ${AndIf} $1 != ""
    WriteRegStr HKCU "Software\Classes\.jsp" "" "$1"
  ${ElseIf} $0 == "${FILE_TYPE}"
    DeleteRegValue HKCU "Software\Classes\.jsp" ""
    DeleteRegKey /ifempty HKCU "Software\Classes\.jsp"
  ${EndIf}
  DeleteRegKey HKCU "Software\Classes\${FILE_TYPE}"
  DeleteRegKey HKCU "${ENTRY}"
  System::Call "shell32::SHChangeNotify(i 0x8000000, i 0, p 0, p 0)"
SectionEnd
