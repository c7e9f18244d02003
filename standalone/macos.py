"""The app's Info.plist, which tells Finder its name, version and file type."""

from closecall import __version__
from engine.words import say, speaking
from standalone import NAME

IDENTIFIER = "app.closecall.CloseCall"
_SAVED_RUN = "app.closecall.run"


def info_plist(built_on: str) -> dict[str, object]:
    """`built_on` is the version of macOS that builds the app."""
    major_version, _, _ = built_on.partition(".")
    with speaking("en"):
        saved_run = say("standalone.saved_run")
        network = say("standalone.local_network")
    return {
        "CFBundleDisplayName": NAME,
        "CFBundleShortVersionString": __version__,
        "CFBundleVersion": __version__,
        "CFBundleLocalizations": ["en", "fr"],  # or the system's own dialogs stay in English
        "LSMinimumSystemVersion": f"{major_version}.0",  # pip chose builds of Qt and numpy for this version of macOS
        "LSApplicationCategoryType": "public.app-category.education",
        "NSHighResolutionCapable": True,
        "NSLocalNetworkUsageDescription": network,
        "CFBundleDocumentTypes": [
            {
                "CFBundleTypeName": saved_run,
                "CFBundleTypeRole": "Editor",
                "CFBundleTypeIconFile": "closecall.icns",
                "LSHandlerRank": "Owner",
                "LSItemContentTypes": [_SAVED_RUN],
            }
        ],
        "UTExportedTypeDeclarations": [
            {
                "UTTypeIdentifier": _SAVED_RUN,
                "UTTypeDescription": saved_run,
                "UTTypeConformsTo": ["public.data", "public.content"],
                "UTTypeTagSpecification": {"public.filename-extension": ["closecall"]},
            }
        ],
    }
