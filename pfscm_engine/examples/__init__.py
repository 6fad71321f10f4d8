"""The built-in networks."""

from dataclasses import replace

from pfscm_engine.data.network import Network
from pfscm_engine.data.problems import InputError
from pfscm_engine.examples.case_study import case_study
from pfscm_engine.examples.company import company
from pfscm_engine.examples.company_starter import company_starter, company_template
from pfscm_engine.examples.paper import CITATION
from pfscm_engine.examples.starter import starter
from pfscm_engine.examples.synthetic import Shape, synthetic_network

PAPER_SIZES = {
    "sd1": Shape(materials=2, products=1, mines=0, suppliers=2, manufacturers=2, distributors=2, farms=2, months=3),
    "sd2": Shape(materials=2, products=1, mines=0, suppliers=3, manufacturers=3, distributors=3, farms=4, months=3),
    "sd3": Shape(materials=2, products=2, mines=1, suppliers=5, manufacturers=3, distributors=5, farms=10, months=6),
    "sd4": Shape(materials=3, products=3, mines=1, suppliers=7, manufacturers=5, distributors=10, farms=10, months=6),
    "sd5": Shape(materials=4, products=4, mines=2, suppliers=10, manufacturers=5, distributors=10, farms=30, months=12),
}
"""The paper's Table 14, which counts the recycling centre among the phosphate sources."""

EXAMPLES = {
    "starter": "Two plants and six farms over six months: small enough to read whole.",
    "case-study": "Iran's phosphorus fertilizer chain: 21 plants, 565 farms and 12 months.",
    "template": "Empty sheets with their headers and help, for your own network.",
    "company-starter": "Six customers' orders, a shared line and a port: small enough to read whole.",
    "company": "A made-up producer: 5 plants, 24 depots, 400 customers, 12 months.",
    "company-template": "Empty sheets for your own network with orders.",
    **{
        name: f"Made-up figures at the size of the paper's {name.upper()}: {shape.farms} farms, {shape.months} months."
        for name, shape in PAPER_SIZES.items()
    },
}
_MAKERS = {
    "starter": starter,
    "case-study": case_study,
    "company-starter": company_starter,
    "company": company,
    "company-template": company_template,
}


def example(name: str) -> Network:
    """Returns the built-in network that `EXAMPLES` lists under this name."""
    if name in _MAKERS:
        return _MAKERS[name]()
    if name == "template":
        return Network.from_rows([f"Month {month}" for month in range(1, 13)], {})
    if name not in PAPER_SIZES:
        raise InputError(f'There is no example called "{name}". Choose from {", ".join(EXAMPLES)}.')
    network = synthetic_network(PAPER_SIZES[name], seed=1).with_settings({"Name": name.upper()})
    return replace(network, notes=(f"The size is that of {name.upper()} in Table 14 of: {CITATION}", *network.notes))
