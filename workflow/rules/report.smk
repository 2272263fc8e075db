report: "../report/workflow.rst"


rule report_assemble:
    input:
        studies=[getattr(rules, study).input for study in STUDIES],
        provenance=rules.provenance.output.json,
    output:
        claims=report(f"{RESULTS}/claims.tsv", caption="../report/claims.rst", category="Claims"),
        html=f"{RESULTS}/report.html",
    log:
        f"{LOGS}/report.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=code("", "page"),
        studies=STUDIES,
    script:
        "../../scripts/report.py"
