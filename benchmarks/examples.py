"""The bundled examples: what their layouts gain, and how long each command takes."""

import tempfile

from process import advise, warm

CHECK_SECONDS = 2

print(f"--help: {warm('--help').seconds:.2f} s")
for example in ("shop", "erp"):
    with tempfile.TemporaryDirectory() as folder:
        advise("init", folder, "--example", example)
        recommend = warm("recommend", "-o", "layout.yml", folder=folder)
        print(f"{example}: recommend {recommend.seconds:.2f} s")
        check = warm("check", folder=folder)
        verdict = "within" if check.seconds <= CHECK_SECONDS else "OVER"
        print(f"  check {check.seconds:.2f} s, {verdict} the target of {CHECK_SECONDS} s")
        advise("validate", "--scale", "0.001", folder=folder)  # compiles the kernels
        run = advise("validate", "--format", "json", folder=folder)
        result = run.json
        modes = {query["mode"] for query in result["queries"].values()}
        print(f"  validate {run.seconds:.0f} s, {run.peak_mib:.0f} MiB, scale {result['scale']}")
        print(f"  {result['verdict']}; queries {' and '.join(sorted(modes))}")
        ours = result["layouts"]["recommended"]
        for name, speedup in result["speedup"].items():
            other = result["layouts"][name]
            print(
                f"  over {name}s: {speedup['ratio']:.2f} ({speedup['low']:.2f} to "
                f"{speedup['high']:.2f}), predicted "
                f"{other['predicted']['ns'] / ours['predicted']['ns']:.2f}, with all other work "
                f"{other['whole_ns'] / ours['whole_ns']:.2f}"
            )
