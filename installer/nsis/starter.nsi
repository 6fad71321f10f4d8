; "Start PFSCM.exe" opens the window from wherever the folder lies, and installs nothing.
!define DESCRIPTION "PFSCM"
!include identity.nsh
!include FileFunc.nsh
!include LogicLib.nsh

Icon "${ICON}"
SilentInstall silent

Section
    ${GetParameters} $0
    ClearErrors
    Exec '"$EXEDIR\runtime\pythonw.exe" -s -m pfscm_desktop $0'
    ${If} ${Errors}
        MessageBox MB_ICONSTOP "$EXEDIR\runtime\pythonw.exe is missing or blocked.$\n$\n\
            If this is still inside the zip, right-click the zip, choose Extract All, and start PFSCM from there."
        SetErrorLevel 1
    ${EndIf}
SectionEnd
