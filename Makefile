PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
GENERATOR := .venv-generate
ERP := .venv-erp
PAGE_TOOLS := node_modules/.ready
STUBS ?= client
DESCRIPTORS ?= deploy/envoy/contract.binpb
COMMENTED ?= services/cellplan_services/jobs/web/contract.binpb
DESCRIBED := clustering common errors families jobs lead_time plan plant scenarios

# Without kept bytecode, every server that a test starts would take seconds longer.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-windows test-erp fuzz kernels lint lint-python lint-page
.PHONY: docs bench stubs check-stubs pins

demo: $(READY)  ## Plan the shipped example.
	rm -rf out/demo
	$(BIN)/cellplan example out/demo/plant --name existing-shop
	$(BIN)/cellplan plan out/demo/plant --out out/demo/plan

# Three workers suit two cores, as the tests of servers spend much of their time waiting.
# tests/conftest.py groups and orders the tests for them.
test: $(READY)  ## Run the tests. ARGS='-m packaging' runs those that install from the index.
	$(BIN)/pytest -n 3 --dist loadgroup --no-loadscope-reorder -m "not packaging" $(ARGS)

test-windows: $(READY)  ## Test the wheel under Wine. EXPORT=file plans an export of your own.
	bash tests/wine/run.sh $(ARGS)

test-erp: $(READY) $(ERP)/.ready  ## Take a made-up shop through Tryton and back.
	$(BIN)/python -m tests.erp.round_trip $(ERP)

fuzz: $(READY)  ## Give damaged files to the readers and a server. ARGS='--seconds 600 --seed 7'
	$(BIN)/python -m tests.fuzz.run $(ARGS)

kernels: $(READY)  ## Compile the kernels, which the first plans or tests would otherwise wait for.
	$(BIN)/python -c "from cellplan_services.serving import warm_up_all; warm_up_all()"

lint: lint-python lint-page  ## Check style, types, import boundaries and the contract.

lint-python: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/buf lint protos

lint-page: $(PAGE_TOOLS)  ## Check the style and types of the page's scripts. Needs Node.js.
	node_modules/.bin/biome check --error-on-warnings
	node_modules/.bin/tsc --project .

docs: $(READY)  ## Refresh the output and the pictures that the manual shows. Needs Chromium.
	$(BIN)/python -m tests.transcripts
	$(BIN)/python -m docs.pictures.take

bench: $(READY)  ## Compare with the paper's method. PLANTS=folder takes your own plants.
	$(BIN)/python -m benchmarks.plans $(PLANTS) $(ARGS)

stubs: $(GENERATOR)/.ready  ## Generate the Python stubs and descriptors from the contract.
	rm -f $(STUBS)/cellplan/v1/*_pb2*
	PATH="$(CURDIR)/$(GENERATOR)/bin:$$PATH" python -m grpc_tools.protoc -I protos \
		--python_out=$(STUBS) --mypy_out=quiet:$(STUBS) protos/cellplan/v1/*.proto
	PATH="$(CURDIR)/$(GENERATOR)/bin:$$PATH" python -m grpc_tools.protoc -I protos \
		--grpc_python_out=$(STUBS) --mypy_grpc_out=quiet:$(STUBS) \
		protos/cellplan/v1/clustering.proto protos/cellplan/v1/assignment.proto \
		protos/cellplan/v1/jobs.proto protos/cellplan/v1/scenarios.proto
	$(GENERATOR)/bin/python -m grpc_tools.protoc -I protos -I $(GENERATOR)/lib/*/site-packages \
		--include_imports --descriptor_set_out=$(DESCRIPTORS) cellplan/v1/clustering.proto \
		cellplan/v1/assignment.proto google/rpc/error_details.proto \
		google/api/annotations.proto google/api/httpbody.proto
	$(GENERATOR)/bin/python deploy/json_routes.py $(DESCRIPTORS)
	$(GENERATOR)/bin/python -m grpc_tools.protoc -I protos --include_source_info \
		--descriptor_set_out=$(COMMENTED) \
		$(foreach name,$(DESCRIBED),cellplan/v1/$(name).proto)

check-stubs: $(GENERATOR)/.ready  ## Fail if the committed stubs are stale.
	mkdir -p build/stubs
	$(MAKE) stubs STUBS=build/stubs DESCRIPTORS=build/stubs/contract.binpb \
		COMMENTED=build/stubs/commented.binpb
	cmp build/stubs/commented.binpb $(COMMENTED)
	cmp build/stubs/contract.binpb $(DESCRIPTORS)
	diff -r -x __init__.py -x __pycache__ build/stubs/cellplan/v1 client/cellplan/v1

pins: $(READY)  ## Pin again after changing a dependency. ARGS=--upgrade takes the newest.
	$(BIN)/uv pip compile -q --universal --python-version 3.11 --no-header $(ARGS) \
		pyproject.toml -o requirements/run.txt
	$(BIN)/uv pip compile -q --universal --python-version 3.11 --no-header $(ARGS) \
		pyproject.toml requirements/dev.in -c requirements/run.txt -o requirements/dev.txt

$(READY): requirements/dev.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q $$(grep '^uv==' requirements/dev.txt)
	$(BIN)/uv pip install -q --python $(BIN)/python -r requirements/dev.txt -e .
	touch $@

$(PAGE_TOOLS): package.json
	npm install --no-audit --no-fund --silent
	touch $@

$(GENERATOR)/.ready: requirements/generate.txt | $(READY)
	$(PYTHON) -m venv --without-pip $(GENERATOR)
	$(BIN)/uv pip install -q --python $(GENERATOR)/bin/python -r $<
	touch $@

# Tryton is GPL. It runs as a server of its own, and nothing here imports it.
$(ERP)/.ready: tests/erp/requirements.txt | $(READY)
	$(PYTHON) -m venv --without-pip $(ERP)
	$(BIN)/uv pip install -q --python $(ERP)/bin/python -r $<
	touch $@
