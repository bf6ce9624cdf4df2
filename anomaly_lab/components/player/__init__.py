"""The player: a run that is animated in the browser, with no trip to the server between frames.

`playback_data` prepares the data. `player.js` has the controls, `scene.js` knows what may be shown
at each moment, and the other modules draw or narrate one part each.
"""

from typing import Any

from anomaly_lab.components.assets import BrowserComponent

_COMPONENT = BrowserComponent("player")


def show(data: dict[str, Any]) -> None:
    """Draw the player, with the data from `playback_data.playback`."""
    _COMPONENT.show(key="player", data=data)


def standalone(data: dict[str, Any]) -> str:
    """Return the player as HTML for a report. It opens on the last step."""
    return _COMPONENT.standalone(data | {"autoplay": False, "presenting": False})
