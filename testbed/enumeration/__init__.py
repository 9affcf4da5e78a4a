"""Each problem solved by trying everything, with no code of robustfast's."""
