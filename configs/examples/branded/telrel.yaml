# The demo in an operator's own livery. All data is generated.
extends: [../demo/demo.yaml]

report:
  logo: branding/logo.svg
  colours: {primary: "#0b4f4a", accent: "#1668a8"}   # quoted, or YAML takes # for a comment
  templates: branding                                # its report.html changes only the footer
  paper: Letter
  confidentiality: Company confidential
  sign_off: [Prepared by, Network director]
