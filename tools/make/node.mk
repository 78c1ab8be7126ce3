# The packages from npm, for the site and for lint. Nothing else needs Node.js. They are installed
# in build/, so that no search of the sources meets them.

NODE_MODULES := $(BUILD)/npm/node_modules
NODE_PACKAGES := $(BUILD)/npm/installed

# $(call node_tool,NAME): the command that runs a package's program.
node_tool = NODE_PATH=$(NODE_MODULES) $(NODE_MODULES)/.bin/$1

$(NODE_PACKAGES): tools/site/package.json tools/site/package-lock.json
	$(call announce,NPM)
	$(QUIET)cp $^ $(@D) && cd $(@D) && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error
	@touch $@
