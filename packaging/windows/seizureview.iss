; An installer for the Windows bundle, for Inno Setup 6.3 or later:
;   iscc /DBundle=C:\out\seizureview /DVersion=VERSION /OC:\out seizureview.iss

#define Window "{app}\seizureview-window.exe"

[Setup]
AppName=SeizureView
AppVersion={#Version}
DefaultDirName={autopf}\SeizureView
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
UninstallDisplayIcon={#Window}
OutputBaseFilename=SeizureView-{#Version}-setup

[InstallDelete]
; An earlier version's libraries must not mix with these.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "{#Bundle}\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\SeizureView"; Filename: "{#Window}"

[Registry]
Root: HKA; Subkey: "Software\Classes\SeizureView.Recording"; ValueType: string; ValueData: "EEG recording"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\SeizureView.Recording\DefaultIcon"; ValueType: string; ValueData: "{#Window},0"
Root: HKA; Subkey: "Software\Classes\SeizureView.Recording\shell\open\command"; ValueType: string; ValueData: """{#Window}"" ""%1"""
Root: HKA; Subkey: "Software\Classes\.edf\OpenWithProgids"; ValueType: string; ValueName: "SeizureView.Recording"; ValueData: ""; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\.bdf\OpenWithProgids"; ValueType: string; ValueName: "SeizureView.Recording"; ValueData: ""; Flags: uninsdeletevalue
