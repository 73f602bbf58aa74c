# Publishes the exported course, and the manual beside it. It has not been run on GitHub. See docs/how-to/publish.md.
name: Publish the course and the manual

on:
  workflow_dispatch:

permissions:
  contents: read
  pages: write
  id-token: write

concurrency: pages

jobs:
  publish:
    runs-on: ubuntu-latest
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: python start.py export --out site --binder "$GITHUB_REPOSITORY/$GITHUB_SHA"
      - run: python start.py manual
      - run: cp -r build/manual site/manual
      - uses: actions/upload-pages-artifact@v5
        with:
          path: site
      - id: deployment
        uses: actions/deploy-pages@v5
