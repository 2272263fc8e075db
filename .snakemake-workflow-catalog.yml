usage:
  mandatory-flags:
    desc: Every rule runs in the one environment where the reconbench package is installed.
  software-stack-deployment:
    conda: false
    apptainer: false
    apptainer+conda: false
  report: true
