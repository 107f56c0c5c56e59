import '@fontsource-variable/inter/wght.css';
import './ui/base.css';
import './ui/controls.css';
import { QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { Router } from 'wouter';
import { finishCompanySignIn } from './session/company-sign-in.js';
import { queryClient } from './session/query-client.js';
import { SessionGate } from './session/session-gate.js';
import { Shell } from './shell/shell.js';
import { applySavedTheme } from './shell/theme.js';
import { BASE_PATH } from './ui/base-path.js';
import { CrashBoundary } from './ui/crash-boundary.js';

applySavedTheme();
await finishCompanySignIn();

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <CrashBoundary>
      <QueryClientProvider client={queryClient}>
        <SessionGate>
          <Router base={BASE_PATH}>
            <Shell />
          </Router>
        </SessionGate>
      </QueryClientProvider>
    </CrashBoundary>
  </StrictMode>,
);
