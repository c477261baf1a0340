"""These classes check each algorithm's options, which docs/algorithms.md explains one by one.

A default is the paper's, unless it is marked as ours.
"""

from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

Share = Annotated[float, Field(ge=0, le=1)]
Weight = Annotated[float, Field(ge=0, le=10**9)]
Count = Annotated[int, Field(ge=1, le=10**9)]
Size = Annotated[int, Field(ge=2, le=1_000)]


class AlgorithmParameters(BaseModel):
    """Options are immutable and finite, and an unknown one is refused. The hybrid has none."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class StdsParameters(AlgorithmParameters):
    """`stds` takes a kind of crossover, and the number of genes that a mutation rearranges."""

    crossover: Literal["one-point", "two-point", "pmx"] = "one-point"  # the paper tries each
    mutation_genes: int = Field(4, ge=2, le=6)


class Aag1Parameters(AlgorithmParameters):
    """`aag1` takes the make-up of its first population, its operators' rates and when to stop."""

    population: Size = 30
    plain_share: Share = 0.1
    varied_share: Share = 0.6
    alpha: Share = 0.7
    beta: Share = 0.1
    gamma: Share = 0.2
    crossover: Share = 0
    mutation: Share = 1  # ours
    patience: Count = 3_000  # ours
    restart: Count = 1_000  # ours

    @model_validator(mode="after")
    def _shares_fit(self) -> Self:
        if self.plain_share + self.varied_share > 1 + 1e-9:
            raise ValueError("plain_share and varied_share should add up to at most 1")
        return self


class SaRaiParameters(AlgorithmParameters):
    """`sa-rai` takes its schedule of heating and cooling, and its two penalties."""

    reheats: int = Field(2, ge=0, le=1_000)
    cooling: float = Field(0.998, gt=0, lt=1)
    moves: Count | None = None  # at each temperature; None is one for each job
    first_temperature: float = Field(2, gt=0, le=10**9)
    heating: float = Field(1.1, ge=1.001, le=100)
    acceptance: float = Field(0.9, gt=0, lt=1)
    last_reheat: float = Field(100, gt=0, le=10**9)
    frozen: float = Field(0.01, gt=0, le=10**9)
    lateness: Weight = 1_000
    overload: Weight | None = None  # None is the longest distance


class GiantTourParameters(AlgorithmParameters):
    """`giant-tour` takes its population, its operators' rates and the weights in its fitness."""

    population: Size = 50
    generations: Count = 150
    tournament: Size = 4
    elite: Share = 0.1
    inserted_share: Share = 0.4
    uniform: Share = 0.1
    two_point: Share = 0.2
    heuristic: Share = 0.1
    pmx: Share = 0.6
    mutation: Share = 0.4
    interchange: Share = 0.1
    interchange_size: int = Field(2, ge=1, le=5)
    vehicle_weight: Weight = 200
    distance_weight: float = Field(0.2, gt=0, le=10**9)

    @model_validator(mode="after")
    def _some_crossover(self) -> Self:
        if not self.uniform + self.two_point + self.heuristic + self.pmx:
            raise ValueError("uniform, two_point, heuristic and pmx should not all be 0")
        return self


class CoevolutionParameters(AlgorithmParameters):
    """`coevolution` takes its islands, and how often members migrate and jobs are transferred."""

    generations: Count = 1_000
    population: Size = 100
    islands: int = Field(4, ge=1, le=32)
    mutation: Share = 0.125
    migration_every: Count = 50
    transfer_every: Count = 100
    transfers: Literal["one", "several"] = "several"  # the paper describes both
    least_border: int = Field(3, ge=1, le=30)
    most_border: int = Field(7, ge=1, le=30)
    repairs: int = Field(20_000, ge=0, le=10**9)  # ours


PARAMETERS: dict[str, type[AlgorithmParameters]] = {
    "hybrid": AlgorithmParameters,
    "stds": StdsParameters,
    "aag1": Aag1Parameters,
    "sa-rai": SaRaiParameters,
    "giant-tour": GiantTourParameters,
    "coevolution": CoevolutionParameters,
}
