"""H-WOA-VNS and the searches that it is compared with."""
