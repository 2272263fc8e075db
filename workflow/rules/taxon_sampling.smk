rule taxon_sampling:
    input:
        KERNELS,
