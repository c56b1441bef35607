name: Windows

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test-and-build:
    runs-on: windows-latest
    timeout-minutes: 45
    env:
      CAN_SIGN: ${{ secrets.SIGNING_CERTIFICATE != '' && github.event_name == 'push' }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - name: Test
        run: python run.py test
      - name: Install NSIS
        run: choco install nsis --no-progress --yes
      - name: Prepare signing
        if: env.CAN_SIGN == 'true'
        env:
          CERTIFICATE: ${{ secrets.SIGNING_CERTIFICATE }}
          PASSWORD: ${{ secrets.SIGNING_PASSWORD }}
        run: |
          $file = "$env:RUNNER_TEMP\certificate.pfx"
          [IO.File]::WriteAllBytes($file, [Convert]::FromBase64String($env:CERTIFICATE))
          $secret = ConvertTo-SecureString $env:PASSWORD -AsPlainText -Force
          $certificate = Import-PfxCertificate $file -CertStoreLocation Cert:\CurrentUser\My -Password $secret
          Remove-Item $file
          $tool = (Get-Item "${env:ProgramFiles(x86)}\Windows Kits\10\bin\*\x64\signtool.exe")[-1].FullName
          $options = "/sha1 $($certificate.Thumbprint) /fd sha256 /tr http://timestamp.digicert.com /td sha256"
          "JSP_SIGN_COMMAND=`"$tool`" sign $options" >> $env:GITHUB_ENV
      - name: Build
        run: python packaging/build.py windows
      - name: Install, solve and uninstall
        run: |
          $folder = "$env:RUNNER_TEMP\Job Shop Planner"
          Start-Process -Wait (Get-Item dist\*.exe) "/S /D=$folder"
          if (-not ((& "$folder\jsp.exe" warm-up) -match "Compiled 0 ")) { throw "Kernels were compiled." }
          $result = & "$folder\jsp.exe" solve ft10 --target 930 --json | ConvertFrom-Json
          if ($result.makespan -ne 930) { throw "ft10 gave $($result.makespan)." }
          Start-Process -Wait "$folder\jspgui.exe" "ft06 --solve --export chart.png"
          if (-not (Test-Path chart.png)) { throw "No chart was written." }
          Start-Process -Wait "$folder\Uninstall.exe" "/S"
      - uses: actions/upload-artifact@v4
        with:
          name: installer
          path: dist/*.exe
