; The setup. It installs for one user, and so needs no administrator.
!define DESCRIPTION "PFSCM setup"
!include identity.nsh
!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh
!include Sections.nsh
!include WinVer.nsh
!include x64.nsh

!define ENTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\PFSCM"
!define SHORTCUT "$SMPROGRAMS\PFSCM.lnk"
!define WINDOWS_10_1809 17763
!define STATUS_FAILED 2
!define STATUS_IN_USE 3
!define STATUS_OLD_WINDOWS 4

SetCompressor /SOLID lzma
SetCompressorDictSize 32
AllowSkipFiles off
BrandingText "PFSCM ${VERSION}"
InstallDir "$LOCALAPPDATA\Programs\PFSCM"
InstallDirRegKey HKCU "${ENTRY}" InstallLocation

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_COMPONENTSPAGE_NODESC
!define MUI_FINISHPAGE_RUN
!define MUI_FINISHPAGE_RUN_FUNCTION OpenWindow
!define MUI_UNCONFIRMPAGE_TEXT_TOP "PFSCM will be removed. Your workbooks, settings and unsaved edits stay."
!insertmacro MUI_PAGE_COMPONENTS
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; A running program cannot be opened for writing, and replacing it would leave half of each version.
!macro WaitUntilClosed program
    ${DoWhile} ${FileExists} "${program}"
        ClearErrors
        FileOpen $0 "${program}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${ExitDo}
        ${EndIf}
        ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION \
            "PFSCM is running, or its folder is read-only. Save your work, close PFSCM, and choose Retry." \
            /SD IDCANCEL IDCANCEL`
            SetErrorLevel ${STATUS_IN_USE}
            Quit
        ${EndIf}
    ${Loop}
!macroend

!macro WaitUntilUnused folder
    !insertmacro WaitUntilClosed "${folder}\runtime\pythonw.exe"
    !insertmacro WaitUntilClosed "${folder}\runtime\python.exe"
!macroend

; Python does it, because NSIS would cut a long PATH short. $0 is then 0 if it worked.
!macro ChangePath action
    nsExec::Exec '"$INSTDIR\runtime\python.exe" -s -B -m user_path ${action} "$INSTDIR\bin"'
    Pop $0
    SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=1000
!macroend

; The old version's own uninstaller knows its files. $1 is its folder.
Function RemoveOldVersion
    ${If} $1 != ""
    ${AndIf} ${FileExists} "$1\Uninstall PFSCM.exe"
        !insertmacro WaitUntilUnused "$1"
        DetailPrint "Removing the version in $1"
        ClearErrors
        ExecWait '"$1\Uninstall PFSCM.exe" /S _?=$1' $0
        ${If} ${Errors}
        ${OrIf} $0 != 0
            MessageBox MB_ICONSTOP "The version in $1 could not be removed. Uninstall it, then try again." /SD IDOK
            SetErrorLevel ${STATUS_FAILED}
            Quit
        ${EndIf}
        Delete "$1\Uninstall PFSCM.exe"
        RMDir "$1"
    ${EndIf}
FunctionEnd

Section "PFSCM"
    SectionIn RO
    ; The new folder is tried first, so that a bad choice does not cost the old version.
    ClearErrors
    CreateDirectory "$INSTDIR"
    GetTempFileName $0 "$INSTDIR"
    ${If} ${Errors}
        MessageBox MB_ICONSTOP "You may not write to $INSTDIR. Start again, and choose another folder." /SD IDOK
        SetErrorLevel ${STATUS_FAILED}
        Quit
    ${EndIf}
    Delete $0
    !insertmacro WaitUntilUnused "$INSTDIR"
    ReadRegStr $1 HKCU "${ENTRY}" InstallLocation
    Call RemoveOldVersion
    StrCpy $1 $INSTDIR
    Call RemoveOldVersion

    ; Written first, so that an interrupted setup can be uninstalled too.
    SetOutPath "$INSTDIR"
    WriteUninstaller "$INSTDIR\Uninstall PFSCM.exe"
    WriteRegStr HKCU "${ENTRY}" DisplayName "PFSCM"
    WriteRegStr HKCU "${ENTRY}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${ENTRY}" DisplayIcon "$INSTDIR\runtime\pfscm.ico"
    WriteRegStr HKCU "${ENTRY}" Publisher "The PFSCM contributors"
    WriteRegStr HKCU "${ENTRY}" InstallLocation "$INSTDIR"
    WriteRegStr HKCU "${ENTRY}" UninstallString '"$INSTDIR\Uninstall PFSCM.exe"'
    WriteRegStr HKCU "${ENTRY}" QuietUninstallString '"$INSTDIR\Uninstall PFSCM.exe" /S'
    WriteRegDWORD HKCU "${ENTRY}" EstimatedSize ${KILOBYTES}
    WriteRegDWORD HKCU "${ENTRY}" NoModify 1
    WriteRegDWORD HKCU "${ENTRY}" NoRepair 1
    WriteRegStr HKCU "${ENTRY}" OnPath "no"

    File /r "${PAYLOAD}\*"

    ; The shortcut starts in this folder, and runs the signed pythonw.exe, which has no console.
    StrCpy $OUTDIR "$DOCUMENTS"
    CreateShortcut "${SHORTCUT}" "$INSTDIR\runtime\pythonw.exe" "-s -m pfscm_desktop --from-shortcut" \
        "$INSTDIR\runtime\pfscm.ico" 0 SW_SHOWNORMAL "" "Plan a phosphorus fertilizer supply chain"
SectionEnd

Section "Put the pfscm command on my PATH" PathSection
    !insertmacro ChangePath add
    ${If} $0 == 0
        WriteRegStr HKCU "${ENTRY}" OnPath "yes"
    ${Else}
        MessageBox MB_ICONINFORMATION "The PATH could not be changed. Scripts can call $INSTDIR\bin\pfscm.exe." /SD IDOK
    ${EndIf}
SectionEnd

Function .onInit
    ${IfNot} ${RunningX64}
    ${OrIfNot} ${AtLeastBuild} ${WINDOWS_10_1809}
        MessageBox MB_ICONSTOP "PFSCM needs 64-bit Windows 10, version 1809, or later." /SD IDOK
        SetErrorLevel ${STATUS_OLD_WINDOWS}
        Quit
    ${EndIf}
    ReadRegStr $2 HKCU "${ENTRY}" OnPath
    ${GetParameters} $0
    ClearErrors
    ${GetOptions} $0 "/NOPATH" $1
    ${IfNot} ${Errors}
    ${OrIf} $2 == "no"
        !insertmacro UnselectSection ${PathSection}
    ${EndIf}
FunctionEnd

Function OpenWindow
    ExecShell "" "${SHORTCUT}"
FunctionEnd

Section Uninstall
    !insertmacro WaitUntilUnused "$INSTDIR"
    !insertmacro ChangePath remove
    RMDir /r "$INSTDIR\runtime\__pycache__"
    RMDir /r "$LOCALAPPDATA\PFSCM\Cache"
    !include "${REMOVALS}"
    Delete "$INSTDIR\Uninstall PFSCM.exe"
    RMDir "$INSTDIR"
    Delete "${SHORTCUT}"
    DeleteRegKey HKCU "${ENTRY}"
    SetErrorLevel 0
SectionEnd
