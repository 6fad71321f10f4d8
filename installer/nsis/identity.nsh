; What the setup and the starter have in common.
Unicode true
RequestExecutionLevel user
ManifestDPIAware true
ManifestSupportedOS all
Name "PFSCM"
OutFile "${OUT}"

VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "PFSCM"
VIAddVersionKey ProductVersion "${VERSION}"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey FileDescription "${DESCRIPTION}"
VIAddVersionKey LegalCopyright "The PFSCM contributors, under the MIT licence"
