name: Installers

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    # The .deb needs a system as new as the one that built it, so this is the oldest supported.
    container: debian:12
    steps:
      - run: apt-get update -qq && apt-get install -qq --yes ca-certificates git python3 libpython3.11
      - uses: actions/checkout@v4
      - run: bash .ci/run
      - uses: actions/upload-artifact@v4
        with:
          name: linux
          path: dist/*
      # Qt's wheels leave its licence out, and only this container has the text.
      - uses: actions/upload-artifact@v4
        with:
          name: licences
          path: /usr/share/common-licenses/*GPL-3

  windows:
    needs: linux
    runs-on: windows-2022
    env:
      ASPLAN_LICENCES: ${{ github.workspace }}/build/licences
      ASPLAN_TIMESTAMP_SERVER: ${{ vars.TIMESTAMP_SERVER }}
      SIGNS: ${{ secrets.SIGNING_PFX_BASE64 != '' }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: actions/download-artifact@v4
        with:
          name: licences
          path: build/licences
      - run: choco install nsis --no-progress
      - name: Load the signing certificate
        if: env.SIGNS == 'true'
        env:
          PFX: ${{ secrets.SIGNING_PFX_BASE64 }}
          PASSWORD: ${{ secrets.SIGNING_PFX_PASSWORD }}
        run: |
          $file = Join-Path $env:RUNNER_TEMP signing.pfx
          [IO.File]::WriteAllBytes($file, [Convert]::FromBase64String($env:PFX))
          $password = ConvertTo-SecureString $env:PASSWORD -AsPlainText -Force
          $certificate = Import-PfxCertificate $file -CertStoreLocation Cert:\CurrentUser\My -Password $password
          Remove-Item $file
          "ASPLAN_CERTIFICATE=$($certificate.Thumbprint)" >> $env:GITHUB_ENV
      - run: python packaging/launch.py build windows
      - name: Install silently, and test the installed copy
        run: |
          Start-Process (Get-Item dist\*-Setup.exe) /S -Wait
          & "$env:LOCALAPPDATA\Programs\ASPlan\asplan.exe" self-test
      - uses: actions/upload-artifact@v4
        with:
          name: windows
          path: dist/*-Setup.exe

  macos:
    needs: linux
    runs-on: macos-latest
    env:
      ASPLAN_LICENCES: ${{ github.workspace }}/build/licences
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: actions/download-artifact@v4
        with:
          name: licences
          path: build/licences
      - run: python packaging/launch.py build macos
      - uses: actions/upload-artifact@v4
        with:
          name: macos
          path: dist/*.dmg
