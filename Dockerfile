# One image for all services: `serve clustering`, `serve assignment` or `serve jobs`.
ARG BASE=python:3.11-slim-bookworm

FROM ${BASE} AS base
# Kernels are compiled for any processor of the architecture, not for the one that builds them.
ENV PATH=/opt/cellplan/bin:$PATH \
    NUMBA_CPU_NAME=generic

FROM base AS build
WORKDIR /source
COPY requirements/run.txt ./
RUN python3 -m venv /opt/cellplan \
    && pip install --no-cache-dir --no-deps --no-compile -r run.txt
COPY pyproject.toml README.md LICENSE ./
COPY client client
COPY services services
RUN pip install --no-cache-dir --no-deps --no-compile . \
    && pip uninstall --yes pip setuptools \
    && find /opt/cellplan -type d -name tests -prune -exec rm -r {} +
# Running what a replica runs leaves its kernels and its bytecode, and only those.
RUN cellplan serve --help \
    && python -c "import cellplan_services.jobs.replica" \
    && NUMBA_CACHE_DIR=/opt/kernels python -c \
        "from cellplan_services.serving import warm_up_all; warm_up_all()" \
    && cellplan example plant \
    && NUMBA_CACHE_DIR=/opt/kernels cellplan plan plant --effort 0.01 --out plan \
    && chmod -R a+rX /opt/kernels

FROM base
COPY --from=build /opt/cellplan /opt/cellplan
COPY --from=build /opt/kernels /opt/kernels
# OpenBLAS and malloc size themselves by the host's cores, whatever the container is allowed.
ENV NUMBA_CACHE_DIR=/opt/kernels \
    OPENBLAS_NUM_THREADS=1 \
    MALLOC_ARENA_MAX=2
USER 10001:10001
EXPOSE 8081 50051 9090
ENTRYPOINT ["cellplan"]
CMD ["serve", "--help"]
