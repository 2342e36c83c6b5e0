site_name: Gearwright
site_description: Gears that really mesh, for Blender
strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: readthedocs
  # It would load highlight.js from another host.
  highlightjs: false

plugins: [search]

markdown_extensions:
  - toc: { permalink: true }

extra_css: [site.css]

nav:
  - Home: index.md
  - Tutorials:
      - tutorials/print-a-gearbox.md
      - tutorials/animate-a-clockwork.md
      - tutorials/cut-a-clock.md
      - tutorials/rig-an-engine.md
      - tutorials/design-a-reducer.md
  - Guides:
      - Ways to work:
          - guides/panel.md
          - guides/viewport.md
          - guides/design-files.md
          - guides/scripting.md
      - Gears and drives:
          - guides/cylindrical.md
          - guides/bevel.md
          - guides/face.md
          - guides/worm.md
          - guides/noncircular.md
          - guides/clock-teeth.md
          - guides/lantern.md
          - guides/belts-and-chains.md
          - guides/cycloidal-drives.md
          - guides/intermittent-motion.md
          - guides/ratchets.md
          - guides/escapements.md
          - guides/clocks.md
          - guides/screws-and-joints.md
          - guides/cams.md
      - Machines:
          - guides/trains.md
          - guides/linkages.md
          - guides/fitting-a-linkage.md
          - guides/bodies.md
          - guides/frames.md
          - guides/housings.md
          - guides/gears-from-elsewhere.md
          - guides/own-parts.md
          - guides/contact.md
      - Checking and rating:
          - guides/checking.md
          - guides/simulating.md
          - guides/assembly.md
          - guides/strength.md
          - guides/ratings.md
          - guides/loaded-teeth.md
          - guides/shafts.md
      - Making:
          - guides/making.md
          - guides/cutting.md
          - guides/drawings.md
          - guides/step.md
  - Reference:
      - Input:
          - reference/keys.md
          - reference/commands.md
          - reference/python.md
          - reference/blender.md
          - reference/examples.md
      - Output:
          - reference/files.md
          - reference/report.md
          - reference/check-result.md
          - reference/command-results.md
          - reference/warnings.md
      - Background:
          - reference/check-method.md
          - reference/limits.md
          - reference/compatibility.md
          - reference/benchmarks.md
          - reference/glossary.md
  - Development:
      - development/architecture.md
      - development/testing.md
      - development/manual.md
