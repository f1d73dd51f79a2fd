"""Sums whose length grows with the index: partial sums and convolutions."""

from zseq.lazy.sums.convolution import convolve
from zseq.lazy.sums.partial import partial_sums

__all__ = ["convolve", "partial_sums"]
