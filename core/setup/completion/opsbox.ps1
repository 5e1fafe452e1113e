Register-ArgumentCompleter -Native -CommandName ('@NAMES@' -split ' ') -ScriptBlock {
    param($current, $command, $cursor)
    $before = @($command.CommandElements |
        Where-Object { $_.Extent.EndOffset -lt $cursor } |
        ForEach-Object { $_.Extent.Text })
    opsbox complete ":$current" @before | ForEach-Object {
        $word, $meaning = $_ -split "`t", 2
        if (-not $meaning) { $meaning = $word }
        [System.Management.Automation.CompletionResult]::new($word, $word, 'ParameterValue', $meaning)
    }
}
