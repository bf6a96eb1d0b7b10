"""Random draws and library functions."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from gpsspy.engine.distributions import sample
from gpsspy.engine.nodes.base import Node, Number, StreamReference
from gpsspy.engine.streams import Stream
from gpsspy.engine.transaction import Transaction
from gpsspy.errors import Fault


@final
class Random(Node):
    """RNj, or as a `fraction` FRNj."""

    def __init__(self, stream: StreamReference, fraction: bool) -> None:
        super().__init__()
        self.stream: Final = stream
        self.fraction: Final = fraction

    def value(self, xact: Transaction) -> float:
        stream = self.stream.find(xact)
        return stream.uniform() if self.fraction else stream.permille()


@final
class Spread(Node):
    """The A,B of GENERATE and ADVANCE."""

    def __init__(self, stream: Stream, mean: Node, half: Node, checked: bool) -> None:
        super().__init__()
        self.stream: Final = stream
        self.mean: Final = mean
        self.half: Final = half
        self.checked: Final = checked

    def value(self, xact: Transaction) -> float:
        mean, half = self.mean.value(xact), self.half.value(xact)
        if self.checked:
            if not 0.0 <= half <= mean:
                raise Fault(f"the spread is {half:g}, but must be from 0 up to the mean, {mean:g}")
            if half == 0.0:
                return mean
        return self.stream.spread(mean, half)


@final
class Sample(Node):
    def __init__(self, name: str, stream: StreamReference, arguments: list[Node]) -> None:
        super().__init__()
        self.name: Final = name
        self.stream: Final = stream
        self.arguments: Final = arguments

    def value(self, xact: Transaction) -> float:
        stream = self.stream.find(xact)
        return sample(self.name, stream, [argument.value(xact) for argument in self.arguments])


@final
class Exponential(Node):
    """The commonest distribution, without a list of arguments."""

    def __init__(
        self, name: str, stream: StreamReference, locate: Node | None, scale: Node
    ) -> None:
        super().__init__()
        self.name: Final = name
        self.stream: Final = stream
        self.locate: Final = locate
        self.scale: Final = scale
        plain = locate is None or (isinstance(locate, Number) and locate.number == 0.0)
        # Its mean if that is all there is to evaluate, or else 0.
        self.mean: Final = scale.number if plain and isinstance(scale, Number) else 0.0

    def value(self, xact: Transaction) -> float:
        if 0.0 < self.mean < 1e100:
            return self.mean * self.stream.find(xact).exponential()
        stream = self.stream.find(xact)
        locate = 0.0 if self.locate is None else self.locate.value(xact)
        scale = self.scale.value(xact)
        if 0.0 < scale < 1e100:
            return locate + scale * stream.exponential()
        return sample(self.name, stream, [scale] if self.locate is None else [locate, scale])


@final
class Library(Node):
    def __init__(
        self,
        function: Callable[[list[float | str]], float | str],
        arguments: list[Node],
        textual: bool,
    ) -> None:
        super().__init__(False, textual)
        self.function: Final = function
        self.arguments: Final = arguments

    def item(self, xact: Transaction) -> float | str:
        return self.function([argument.item(xact) for argument in self.arguments])
