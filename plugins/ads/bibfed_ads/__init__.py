"""NASA ADS (SciX) for bibfed."""

from bibfed.plugin import Command, Source, hookimpl


@hookimpl
def bibfed_sources() -> list[Source]:
    """Register the source `ads`."""
    return [
        Source(
            "ads",
            "bibfed_ads.backend:Ads",
            search_by_default=True,
            resolve_by_default=True,
            snippets="bibfed_ads.records:highlights",
        )
    ]


@hookimpl
def bibfed_commands() -> list[Command]:
    """Register the command group `bibfed ads`."""
    return [
        Command(
            "ads", "bibfed_ads.commands:ads", "Your ADS libraries, metrics, and ADS's own formats."
        )
    ]
