"""Why a figure is what it is, in this lesson's own numbers."""

from collections.abc import Sequence

from engine.files.scenarios.lesson_figures import FIGURES, LessonFigure, Value
from engine.model.phrases import Phrase
from engine.teaching.measures import arguments
from engine.teaching.reasons import market, orders, prices
from engine.teaching.scene import LessonScene


def reasons(scene: LessonScene, figure: LessonFigure, wrong: Value = None) -> Sequence[Phrase]:
    """Returns the sentences that explain a figure, each citing its rule. `wrong` is the learner's wrong answer."""
    values = arguments(scene, figure)
    if None in values:
        return ()
    name = figure.name
    asked = scene.as_asked(figure)
    if name in market.MESSAGE_FIELDS:
        return market.of_message(asked, name)
    is_about_an_order = FIGURES[name].arguments[:1] == ("order",)
    if is_about_an_order:
        return orders.of_order(asked, name, *values)
    wrong_price = wrong if isinstance(wrong, int) else None
    match name:
        case "close":
            return prices.of_close(asked, wrong_price)
        case "test":  # which test decided the price: a wrong answer is a test's number, not a price
            return prices.of_close(asked, wrong_price=None)
        case "near":
            return prices.of_trial_close(asked, "near", wrong_price)
        case "far":
            return prices.of_trial_close(asked, "far", wrong_price)
        case "volume":
            return prices.of_volume(asked)
        case "demand":
            return prices.of_one_side(asked, "buy", *values)
        case "supply":
            return prices.of_one_side(asked, "sell", *values)
        case "tradable":
            return prices.of_both_sides(asked, *values)
        case "tier_volume":
            return orders.of_tier(asked, *values)
        case "band_low" | "band_high":
            return market.of_band(asked)
        case "acceptance_low" | "acceptance_high":
            return market.of_acceptance_limits(asked)
        case "extends":
            return market.of_extension(asked)
        case "official_bid" | "official_ask":
            return market.of_official_quote(asked, name.removeprefix("official_"))
        case "official" | "basis":
            return market.of_official_close(asked)
        case "tape":
            return market.of_tape(asked)
    return ()
