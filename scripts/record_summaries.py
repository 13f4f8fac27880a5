"""Record what each slide example reads from the workshop's files, in reference_values/slide-summaries.json.

With these sizes, means and covariances the examples' statistics and p-values are checked without the files.
"""

import json
from pathlib import Path

from mvlrt_bridge._slides import examples
from mvlrt_bridge.egig._catalogue import problem

TARGET = Path(__file__).parents[1] / "reference_values" / "slide-summaries.json"


def main() -> None:
    lines = []
    for example in examples.load():
        if example["function"].startswith("PvalData"):
            read = problem(
                example["function"], *examples.located_arguments(example), answers=example["answers"]
            )
            lines.append(f"{json.dumps(example['id'])}: {json.dumps(examples.encode(read))}")
    TARGET.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
