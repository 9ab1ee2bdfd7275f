"""The tests use the installed package: see .ci/python."""

import os

os.environ["MPLBACKEND"] = "Agg"
os.environ.update(OMPI_MCA_ess_singleton_isolated="1", OMPI_MCA_btl="self", OMPI_MCA_pml="ob1")
