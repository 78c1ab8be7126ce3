# The site: the kernel, an emulator and the tools as static files. docs/site.md describes it.

SITE := $(BUILD)/site
SITE_PARTS := $(BUILD)/objects/site
PORT ?= 8000

# Where Debian keeps what the site takes from it.
SEABIOS ?= /usr/share/seabios
WASI_SYSROOT ?= /usr
SYSTEM_DOCS ?= /usr/share/doc
SYSTEM_LICENCES ?= /usr/share/common-licenses

.PHONY: site serve bench-site

site: ## Write build/site/: the real kernel in a browser tab, for any static host
	@tools/setup build site
	@$(MAKE) $(PARALLEL) $(SITE)/index.html

serve: site ## Serve that site on this computer; PORT=8000
	$(PYTHON) -m http.server --bind 127.0.0.1 --directory $(SITE) $(PORT)

bench-site: site ## Measure how soon the site shows its first table
	@tools/setup test
	@$(DRIVER_PYTHON) tests/site_benchmark.py

# Every `faultline run` reads this file, and should not pay for the rest of it.
ifneq ($(filter $(SITE)/% test-build,$(MAKECMDGOALS)),)

# The simulator's program, in WebAssembly. It has the parser, the policies and the report.
WASI_CC := clang --target=wasm32-wasi --sysroot=$(WASI_SYSROOT) -O2
WASI_SOURCES := $(SIMULATOR_SOURCES) tools/site/wasi.c
$(eval $(call compile,wasi,$(WASI_SOURCES),$(WASI_CC) $(HOST_FLAGS) -include tools/site/wasi.h))
$(eval $(call remember,$(BUILD)/objects/wasi/sources,$(WASI_SOURCES)))

$(SITE_PARTS)/sim.wasm: $(call objects,wasi,$(WASI_SOURCES)) $(BUILD)/objects/wasi/sources
	$(call announce,LD)
	$(QUIET)$(WASI_CC) -Wl,--strip-all,--stack-first,-z,stack-size=1048576 -o $@ $(filter %.o,$^)

$(SITE_PARTS)/kernel.elf: $(KERNEL)
	$(call announce,LD)
	$(QUIET)$(GUEST_LINK) --strip-all -T linker.ld -o $@ \
	    $(call objects,kernel,$(KERNEL_SOURCES) $(BORROWED_SOURCES)) $(LIBGCC)

$(SITE_PARTS)/driver.zip: tools/site/narration.py $(call find_files,tools/faultline_driver,*.py)
	$(call announce,ZIP)
	$(QUIET)$(PYTHON) tools/site/pack_driver.py $@ $^

SITE_FILES := $(addprefix $(SITE_PARTS)/,sim.wasm kernel.elf driver.zip) $(PROGRAM_ARCHIVE)
BORROWED_FILES := $(SEABIOS)/bios.bin $(SEABIOS)/vgabios-isavga.bin \
    $(NODE_MODULES)/v86/build/v86.wasm
PYODIDE_FILES := pyodide.asm.js pyodide.asm.wasm pyodide-lock.json python_stdlib.zip

# As NAME=FILE. tools/site/licences.txt says what each covers.
LICENCES := v86=$(NODE_MODULES)/v86/LICENSE xterm=$(NODE_MODULES)/@xterm/xterm/LICENSE \
    xterm-fit=$(NODE_MODULES)/@xterm/addon-fit/LICENSE comlink=$(NODE_MODULES)/comlink/LICENSE \
    browser-wasi-shim=$(NODE_MODULES)/@bjorn3/browser_wasi_shim/LICENSE-MIT \
    $(foreach package,seabios wasi-libc python3,$(package)=$(SYSTEM_DOCS)/$(package)/copyright) \
    $(foreach name,LGPL-3 GPL-3 MPL-2.0 Apache-2.0,$(name)=$(SYSTEM_LICENCES)/$(name))

# The page is written last, so a site that has it is whole.
$(SITE)/index.html: $(SITE_FILES) $(NODE_PACKAGES) $(wildcard tools/site/*.* tools/viewer/*) \
    tools/make/site.mk
	$(call announce,SITE)
	$(QUIET)rm -rf $(SITE)/* && mkdir $(SITE)/pyodide $(SITE)/licences
	$(QUIET)cp $(SITE_FILES) $(BORROWED_FILES) tools/site/licences.txt $(SITE)
	$(QUIET)cp $(addprefix $(NODE_MODULES)/pyodide/,$(PYODIDE_FILES)) $(SITE)/pyodide
	$(QUIET)for each in $(LICENCES); do \
	    cp "$${each#*=}" "$(SITE)/licences/$${each%%=*}.txt" || exit; done
	$(QUIET)$(call node_tool,esbuild) tools/site/page.js tools/site/site.css \
	    $(wildcard tools/site/*-worker.js) --outdir=$(SITE) --bundle --splitting --format=esm \
	    --minify --log-level=warning $(addprefix --external:,'node:*' crypto fs perf_hooks ws)
	$(QUIET)sed '/<!-- viewer.html -->/r tools/viewer/viewer.html' tools/site/index.html >$@

test-build: $(SITE)/index.html
endif
